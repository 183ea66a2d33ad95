//! Which order gets how many of the reels that a plan makes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::model::{Band, Order, Plan, Quantity, Width};

/// Each order's share of the production, in the order given. The shares of a width add up to what
/// `plan` makes of it.
pub fn share_out(orders: &[Order], plan: &Plan) -> Vec<Quantity> {
    if orders.is_empty() {
        return Vec::new();
    }
    let made = plan.production();
    let mut by_width = BTreeMap::<Width, Vec<usize>>::new();
    for (place, order) in orders.iter().enumerate() {
        by_width.entry(order.width).or_default().push(place);
    }
    let mut shares = vec![Quantity(0); orders.len()];
    for (width, places) in by_width {
        let bands: Vec<Band> = places.iter().map(|&place| orders[place].band).collect();
        let made = made.get(&width).copied().unwrap_or_default();
        for (place, share) in places.into_iter().zip(share_width(&bands, made)) {
            shares[place] = share;
        }
    }
    shares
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

    use super::*;
    use crate::testing;

    fn shares(bands: &[[u64; 3]], made: u64) -> Vec<u64> {
        let orders = bands.iter().map(|&band| testing::order(400, band)).collect::<Vec<_>>();
        let plan = testing::plan(&[(made, &[400]), (3, &[500])]);
        share_out(&orders, &plan).into_iter().map(|share| share.0).collect()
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
        ) {
            let bands: Vec<_> = bands.iter().map(|&[a, b, c]| [a, a + b, a + b + c]).collect();
            let shares = shares(&bands, made);
            prop_assert_eq!(shares.iter().sum::<u64>(), made);
            let [min, max] = [0, 2].map(|end| bands.iter().map(|band| band[end]).sum::<u64>());
            let inside = shares.iter().zip(&bands).all(|(n, band)| (band[0]..=band[2]).contains(n));
            prop_assert_eq!(inside, (min..=max).contains(&made));
        }
    }
}
