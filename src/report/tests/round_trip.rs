//! `reduce` reads back the tables that it wrote.

use proptest::prelude::*;

use super::jobs::{Answered, PLAIN};
use crate::import::{Hints, Source};
use crate::model::Width;
use crate::report::csv;
use crate::testing;
use crate::wire::tests::accepted;

proptest! {
    #![proptest_config(testing::config(200))]

    #[test]
    fn csv_reads_back_as_the_same_plan_and_rules(
        job in testing::medium_job(),
        scale in prop::sample::select(vec![(1, 1), (1, 8), (125, 1), (101, 1000)]),
        spare in prop::sample::select(vec![0, 0, 5_000]),
    ) {
        let scaled = |width: &mut Width| {
            *width = Width::from_millionths(width.millionths() / scale.1 * scale.0);
        };
        let mut message = accepted(PLAIN);
        message.job = job;
        let job = &mut message.job;
        (job.orders, job.locked, job.options.stages) = Default::default();
        let machine = &mut job.machine;
        let reels = job.plan.runs.iter_mut().flat_map(|run| &mut run.reels);
        let rules = [&mut job.jumbos[0].width, &mut machine.kerf, &mut machine.edge_trim];
        reels.chain(rules).chain(&mut machine.min_used_width).chain(&mut machine.knife_positions).for_each(scaled);
        job.jumbos[0].width += Width::from_units(spare);

        let answered = Answered::new(message.clone(), Vec::new());
        let csv = csv(&answered.report());
        let hints = Hints::default();
        let back = Source::new(csv.as_bytes(), None, &hints).jobs().next().unwrap();
        let back = back.unwrap_or_else(|result| panic!("{csv}{}", result.to_json()));
        prop_assert_eq!(back.job.plan, message.job.plan.merged(), "{}", csv);
        prop_assert_eq!(back.job.machine, message.job.machine);
        prop_assert_eq!((back.job.jumbos, back.labels.unit), (message.job.jumbos, message.labels.unit));
    }
}
