//! What a worker costs while there is no work, after it has done some.

use std::time::Duration;

use crate::measure::resident_megabytes;
use crate::options::Options;
use crate::support::broker::Broker;
use crate::support::{has_ended, jobs, processor_time, until};

pub fn run(options: &Options, broker: &Broker) {
    let (site, count) = (options.site(broker), 4 * options.slots());
    let worker = options.starting_worker(&site, &[("LOG__LEVEL", "debug")]);
    site.client.publish_jobs(&site.jobs, std::iter::repeat_n(jobs::hard("warm", 100), count));
    worker.nth_event("job_finished", count - 1);
    until("the solvers to retire", || (0..count).all(|job| has_ended(worker.solver(job))));

    let (before, seconds) = (processor_time(worker.pid()), options.idle_seconds);
    std::thread::sleep(Duration::from_secs(seconds));
    let used = processor_time(worker.pid()).saturating_sub(before).as_secs_f64();
    let (percent, megabytes) = (100.0 * used / seconds as f64, resident_megabytes(worker.pid()));
    println!("idle: {} slots, for {seconds} s after {count} jobs", options.slots());
    println!(
        "  {megabytes:.1} MB resident (target 30), {:.2} ms of processor time: {percent:.4}%",
        used * 1e3
    );
}
