//! Each order on its own. Whether they can all be met together is the planner's question.

use super::faults::Faults;
use crate::model::{Band, Code, Job, limits};

pub fn check(job: &Job, rules_are_sound: bool, faults: &mut Faults) {
    for (index, order) in job.orders.iter().enumerate() {
        let (path, width) = (format_args!("orders[{index}].width"), order.width);
        if faults.width(path, width, "give the reel's width, or drop the order") && rules_are_sound
        {
            match job.widest_for(order.group).map(|widest| job.machine.usable_width(widest)) {
                None => {
                    let message = "is served by no jumbo; add one to `jumbos` for it";
                    faults.add(Code::MissingKey, format_args!("orders[{index}].group"), message);
                }
                Some(usable) if width > usable => {
                    let message = format_args!(
                        "{width} cannot be cut from a usable width of {usable}; \
                         correct the order or the jumbo width"
                    );
                    faults.add(Code::TooWide, path, message);
                }
                Some(_) => {}
            }
        }
        band(index, order.band, faults);
    }
    let nothing_wanted = job.orders.iter().all(|order| order.band.quantity.0 == 0);
    if job.plan.runs.is_empty() && !job.orders.is_empty() && nothing_wanted {
        let message = "every quantity is 0, so there is nothing to plan; order at least one reel";
        faults.add(Code::OutOfRange, "orders", message);
    }
}

fn band(index: usize, Band { min, quantity, max }: Band, faults: &mut Faults) {
    let (order, most) = (format_args!("orders[{index}]"), limits::REELS_AN_ORDER);
    if quantity.0 > most {
        return faults.limit(format_args!("{order}.quantity"), quantity, most, "reels an order");
    }
    if min > quantity {
        let message = format_args!("{min} is above the quantity of {quantity}; lower it");
        faults.add(Code::OutOfRange, format_args!("{order}.min"), message);
    }
    if max < quantity {
        let message = format_args!("{max} is below the quantity of {quantity}; raise it");
        faults.add(Code::OutOfRange, format_args!("{order}.max"), message);
    } else if max.0 > most {
        faults.limit(format_args!("{order}.max"), max, most, "reels an order");
    }
}
