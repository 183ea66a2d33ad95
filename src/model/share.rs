//! Which order gets how many of the reels that a plan makes.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Band, Job, Order, OrderReport, Plan, Quantity};

impl Job {
    /// Each order's share of the production. The shares of a group's width add up to what `plan`
    /// makes of it, and take its runs in the order listed.
    pub(crate) fn share_out(&self, plan: &Plan) -> Vec<OrderReport> {
        // For each group and width, its orders' places, and its runs' places with their reels.
        let mut widths = FxHashMap::<_, (Vec<usize>, VecDeque<(usize, Quantity)>)>::default();
        for (place, order) in self.orders.iter().enumerate() {
            widths.entry((order.group, order.width)).or_default().0.push(place);
        }
        for (place, run) in plan.runs.iter().enumerate().filter(|_| !self.orders.is_empty()) {
            for equal in run.pattern().chunk_by(|a, b| a == b) {
                if let Some((_, runs)) = widths.get_mut(&(run.group, equal[0])) {
                    runs.push_back((place, Quantity(run.count.0 * equal.len() as u64)));
                }
            }
        }
        let mut reports = vec![OrderReport::default(); self.orders.len()];
        for (places, mut runs) in widths.into_values() {
            let orders: Vec<&Order> = places.iter().map(|&place| &self.orders[place]).collect();
            let shares = fillers_last(&orders, runs.iter().map(|&(_, reels)| reels).sum());
            for ((place, order), produced) in places.into_iter().zip(orders).zip(shares) {
                let runs = take(produced, &mut runs);
                let produced_kg = self.kilograms(order.group, order.width, produced);
                reports[place] = OrderReport { band: order.band, produced, produced_kg, runs };
            }
        }
        reports
    }
}

fn take(mut wanted: Quantity, runs: &mut VecDeque<(usize, Quantity)>) -> Vec<(usize, Quantity)> {
    let mut taken = Vec::new();
    while let Some((place, left)) = runs.front_mut().filter(|_| wanted.0 > 0) {
        let reels = wanted.min(*left);
        taken.push((*place, reels));
        (wanted, *left) = (wanted - reels, *left - reels);
        runs.pop_front_if(|(_, left)| left.0 == 0);
    }
    taken
}

/// Fillers get what is left once the other orders have their quantity, as far as all bands allow.
fn fillers_last(orders: &[&Order], made: Quantity) -> Vec<Quantity> {
    let [others, fillers] = [false, true].map(|filler| {
        let alike = orders.iter().filter(|order| order.filler == filler);
        alike.map(|order| order.band).collect::<Vec<Band>>()
    });
    let sum = |bands: &[Band], end: fn(&Band) -> Quantity| bands.iter().map(end).sum::<Quantity>();
    let beyond = |end| Quantity(made.0.saturating_sub(sum(&others, end).0));
    let spare = beyond(|band| band.quantity)
        .clamp(sum(&fillers, |band| band.min), sum(&fillers, |band| band.max))
        .clamp(beyond(|band| band.max), beyond(|band| band.min));
    let spare = if fillers.is_empty() { Quantity(0) } else { spare };
    let mut shares =
        [share_width(&others, made - spare), share_width(&fillers, spare)].map(Vec::into_iter);
    orders.iter().filter_map(|order| shares[usize::from(order.filler)].next()).collect()
}

/// The difference from what was ordered is spread evenly as far as the bands reach. What is left
/// falls on the largest orders, so that as few as possible end outside their band.
fn share_width(bands: &[Band], made: Quantity) -> Vec<Quantity> {
    let ordered: Quantity = bands.iter().map(|band| band.quantity).sum();
    let surplus = made > ordered;
    let room =
        |band: &Band| if surplus { band.max - band.quantity } else { band.quantity - band.min };
    let shifted = |share: Quantity, by: u64| {
        if surplus { share + Quantity(by) } else { share - Quantity(by) }
    };
    let mut left = made.0.abs_diff(ordered.0);
    let mut shares: Vec<Quantity> = bands.iter().map(|band| band.quantity).collect();
    let mut places: Vec<usize> = (0..bands.len()).collect();
    places.sort_by_key(|&place| (room(&bands[place]), bands[place].quantity));
    for (done, &place) in places.iter().enumerate() {
        let part = room(&bands[place]).0.min(left / (bands.len() - done) as u64);
        shares[place] = shifted(shares[place], part);
        left -= part;
    }
    places.sort_by_key(|&place| (Reverse(shares[place]), place));
    for place in places {
        let part = if surplus { left } else { left.min(shares[place].0) };
        shares[place] = shifted(shares[place], part);
        left -= part;
    }
    shares
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::testing;

    /// The first `fillers` orders are fillers.
    fn shares_with(fillers: usize, bands: &[[u64; 3]], made: u64) -> Vec<u64> {
        let mut job = testing::job(1_000, &[(made, &[400]), (3, &[500])]);
        job.orders = bands.iter().map(|&band| testing::order(400, band)).collect();
        job.orders.iter_mut().take(fillers).for_each(|order| order.filler = true);
        job.share_out(&job.plan).into_iter().map(|share| share.produced.0).collect()
    }

    fn shares(bands: &[[u64; 3]], made: u64) -> Vec<u64> {
        shares_with(0, bands, made)
    }

    #[test]
    fn a_filler_gets_only_what_the_other_orders_do_not_need() {
        for (made, expected) in [(8, [0, 8]), (10, [0, 10]), (13, [3, 10]), (17, [5, 12])] {
            assert_eq!(shares_with(1, &[[0, 2, 5], [8, 10, 12]], made), expected);
        }
    }

    #[test]
    fn a_difference_is_spread_evenly_within_the_bands() {
        let bands = [[10, 10, 10], [15, 20, 30], [5, 6, 30]];
        assert_eq!(shares(&bands, 36), [10, 20, 6]);
        assert_eq!(shares(&bands, 42), [10, 23, 9]);
        assert_eq!(shares(&bands, 32), [10, 17, 5]);
    }

    #[test]
    fn what_no_band_can_take_falls_on_the_largest_order() {
        let bands = [[4, 5, 6], [20, 20, 20], [3, 3, 3]];
        assert_eq!(shares(&bands, 33), [6, 24, 3]);
        assert_eq!(shares(&bands, 20), [4, 13, 3]);
        assert_eq!(shares(&bands, 5), [2, 0, 3]);
    }

    proptest! {
        #![proptest_config(testing::config(256))]

        #[test]
        fn shares_add_up_and_keep_their_bands_where_they_can(
            bands in prop::collection::vec([0..9_u64, 0..4_u64, 0..4_u64], 1..6),
            made in 0..50_u64,
            fillers in 0..3_usize,
        ) {
            let bands: Vec<_> = bands.iter().map(|&[a, b, c]| [a, a + b, a + b + c]).collect();
            let shares = shares_with(fillers, &bands, made);
            prop_assert_eq!(shares.iter().sum::<u64>(), made);
            let [min, max] = [0, 2].map(|end| bands.iter().map(|band| band[end]).sum::<u64>());
            let inside = shares.iter().zip(&bands).all(|(n, band)| (band[0]..=band[2]).contains(n));
            prop_assert_eq!(inside, (min..=max).contains(&made));
        }
    }
}
