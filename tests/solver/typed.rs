//! The typed API, with no JSON.

use std::time::{Duration, SystemTime};

use slitwise::{
    Amount, Band, Code, Control, Count, Decimal, Failure, GroupIndex, Job, Jumbo, JumboIndex,
    Order, Plan, Quantity, Run, StopReason, Tolerance, Unit, Width, check, solve,
};

fn run(count: u64, reels: &[i64]) -> Run {
    Run::new(Count(count), reels.iter().copied().map(Width::from_units).collect())
}

/// Two patterns that one can replace.
fn job() -> Job {
    let mut job = Job::new(Width::from_units(1_000));
    job.plan.runs = vec![run(2, &[500, 500]), run(2, &[400, 400])];
    (job.options.work_limit, job.options.time_limit) = (Some(100_000), Duration::from_secs(3_600));
    job
}

fn faults(failure: Failure) -> Vec<(Code, String)> {
    assert!(matches!(failure, Failure::Rejected(_)), "{failure}");
    failure.faults().iter().map(|fault| (fault.code, fault.path.clone())).collect()
}

#[test]
fn a_job_is_solved_and_its_plan_checked() {
    let (job, control) = (job(), Control::new());
    let solution = solve(&job, &control).unwrap();
    let [only] = solution.plan.runs.as_slice() else { panic!("{solution:?}") };
    assert_eq!((only.count, job.trim(only)), (Count(4), Width::from_units(100)));
    assert_eq!(job.machine.knives(&only.reels).last(), Some(Width::from_units(900)));
    assert_eq!((solution.before.patterns, control.best_patterns()), (2, Some(1)));
    assert_eq!(job.price(solution.after.paper_cost), Decimal::from_units(4));
    assert_eq!(check(&job, &solution.plan).unwrap(), solution.after);

    let mut short = Plan::default();
    short.runs.push(run(4, &[500]));
    assert_eq!(faults(check(&job, &short).unwrap_err()), [(Code::CheckFailed, "patterns".into())]);
    short.runs[0].jumbo = JumboIndex(7);
    assert_eq!(faults(check(&job, &short).unwrap_err())[0].1, "patterns[0].jumbo");
}

/// The wait is longer than the time limit, which is in turn a thousand times what the job needs.
#[test]
fn the_clock_starts_when_the_job_is_solved() {
    let (mut job, control) = (job(), Control::new());
    job.options.time_limit = Duration::from_secs(2);
    std::thread::sleep(job.options.time_limit);
    assert_eq!(solve(&job, &control).unwrap().after.patterns, 1);
}

#[test]
fn an_order_by_weight_is_reported_in_reels_and_kilograms() {
    let mut job = job();
    let number = |units| Some(Decimal::from_units(units));
    (job.groups[0].grammage_gsm, job.groups[0].reel_length_m) = (number(100), number(5_000));
    let (width, weight) = (Width::from_units(500), Amount::Kilograms(Decimal::from_units(1_000)));
    job.orders = vec![
        Order::up_to(width, weight),
        Order::by_amount(width, weight, Tolerance::percent(Decimal::from_units(25))),
    ];
    let unweighed = solve(&job, &Control::new()).unwrap_err();
    assert!(unweighed.to_string().contains("`unit`"), "{unweighed}");

    job.unit = Some(Unit::Millimetre);
    job.options.stages.clear();
    let orders = solve(&job, &Control::new()).unwrap().orders;
    let bands = [[0, 0, 4], [3, 4, 5]].map(|band| band.map(Quantity));
    assert_eq!([orders[0].band, orders[1].band], bands.map(|[a, b, c]| Band::new(a, b, c)));
    assert_eq!((orders[1].produced_kg, &orders[1].runs), (number(1_000), &vec![(0, Quantity(4))]));
}

#[test]
fn what_no_message_could_say_is_rejected_and_does_not_panic() {
    type Spoil = fn(&mut Job);
    let cases: [(Spoil, Code, &str); 11] = [
        (|job| job.jumbos.clear(), Code::MissingKey, "jumbos"),
        (|job| job.groups.clear(), Code::MissingKey, "groups"),
        (|job| job.jumbos.push(Jumbo::new("b", Width::MOST)), Code::MissingKey, "jumbos[0].id"),
        (|job| job.plan.runs[1].group = GroupIndex(1), Code::UnknownValue, "patterns[1].group"),
        (|job| job.plan.runs[1].jumbo = JumboIndex(1), Code::UnknownValue, "patterns[1].jumbo"),
        (|job| job.plan.runs[0] = run(1, &[-5]), Code::OutOfRange, "patterns[0].reels[0]"),
        (|job| job.plan.runs[0] = run(1, &[i64::MAX]), Code::LimitExceeded, "patterns[0].reels[0]"),
        (|job| job.plan.runs[0] = run(u64::MAX, &[5]), Code::LimitExceeded, "patterns[0].count"),
        (|job| job.machine.kerf = Width::from_units(i64::MIN), Code::OutOfRange, "machine.kerf"),
        (|job| job.locked.runs.push(run(1, &[7])), Code::UnknownValue, "locked[0]"),
        (|job| job.options.time_limit = Duration::MAX, Code::OutOfRange, "options.time_limit_ms"),
    ];
    for (spoil, code, path) in cases {
        let mut job = job();
        spoil(&mut job);
        assert_eq!(faults(solve(&job, &Control::new()).unwrap_err())[0], (code, path.into()));
    }
}

#[test]
fn a_deadline_that_has_passed_gives_the_input_back_or_a_first_plan() {
    let mut job = job();
    job.options.answer_by = Some(SystemTime::now() + Duration::from_secs(3_600));
    let early = solve(&job, &Control::new()).unwrap();
    assert_eq!((early.after.patterns, early.warnings), (1, Vec::new()));

    job.options.answer_by = Some(SystemTime::UNIX_EPOCH);
    let late = solve(&job, &Control::new()).unwrap();
    assert_eq!((&late.plan, late.stop_reason), (&job.plan, StopReason::TimeLimit));
    assert_eq!(late.warnings[0].code, Code::PastDeadline);

    job.plan.runs.clear();
    job.orders.push(Order::new(Width::from_units(300), Band::exactly(Quantity(7))));
    let late = solve(&job, &Control::new()).unwrap();
    assert_eq!((late.orders[0].produced, late.warnings[0].code), (Quantity(7), Code::PastDeadline));
}

/// Without the deadline this job would search for an hour.
#[test]
fn a_deadline_cuts_the_time_limit() {
    let mut job = job();
    let runs =
        (0..60).map(|n| run(1 + n % 7, &[200 + n as i64 * 7 % 41, 300 + n as i64 % 37, 350]));
    (job.plan.runs, job.options.work_limit) = (runs.collect(), None);
    job.options.answer_by = Some(SystemTime::now() + Duration::from_millis(50));
    assert_eq!(solve(&job, &Control::new()).unwrap().stop_reason, StopReason::TimeLimit);
}
