//! Jobs a second, each time beside a baseline from the same run.

use std::process::Stdio;
use std::time::Instant;

use futures_lite::StreamExt;
use lapin::options::BasicPublishOptions;
use lapin::{Confirmation, Connection};

use crate::measure::median;
use crate::options::Options;
use crate::support::broker::Broker;
use crate::support::client::{block_on, json, persistent};
use crate::support::jobs;
use crate::support::site::Site;

/// Queues the jobs, starts their consumer, and times the results from the first slotful to the
/// last, which leaves out the start-up. Also gives the last result.
fn rate<T>(
    site: &Site,
    job: &serde_json::Value,
    count: usize,
    slots: usize,
    start: impl FnOnce() -> T,
) -> (f64, Vec<u8>, T) {
    site.client.publish_jobs(&site.jobs, std::iter::repeat_n(job.clone(), count));
    let mut results = site.client.stream(&site.results);
    let consumer = start();
    results.nth(slots - 1);
    let began = Instant::now();
    let last = results.nth(count - slots - 1).unwrap();
    let rate = (count - slots) as f64 / began.elapsed().as_secs_f64();
    assert_eq!(json(&last)["status"], "ok");
    (rate, last.data, consumer)
}

pub fn tiny(options: &Options, broker: &Broker) {
    let (job, count, slots) = (jobs::tiny("tiny"), options.tiny_jobs, options.slots());
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..options.rounds {
        let site = options.site(broker);
        let (worker, result, _) =
            rate(&site, &job, count, slots, || options.starting_worker(&site, &[]));
        let site = options.site(broker);
        let (nothing, _, connections) =
            rate(&site, &job, count, slots, || do_nothing(&site, slots, result));
        for connection in connections {
            block_on(connection.close(200, "".into())).unwrap();
        }
        ours.push(worker);
        theirs.push(nothing);
    }
    println!(
        "tiny: {count} jobs, {slots} slots, rounds of worker {ours:.0?} and do-nothing {theirs:.0?}"
    );
    // The broker's disk changes speed by the second, so each round is compared within itself.
    let percent =
        median(ours.iter().zip(&theirs).map(|(ours, theirs)| 100.0 * ours / theirs).collect());
    let (ours, theirs) = (median(ours), median(theirs));
    println!(
        "  medians: worker {ours:.0} jobs/s, do-nothing {theirs:.0} jobs/s, ratio {percent:.0}% (target 85%)"
    );
}

/// Holds as many jobs as the worker does. For each it publishes `result`, waits for the confirm,
/// and acknowledges.
fn do_nothing(site: &Site, slots: usize, result: Vec<u8>) -> [Connection; 2] {
    let connect = |()| block_on(Connection::connect(&site.url, Default::default())).unwrap();
    let [consuming, publishing] = [(); 2].map(connect);
    block_on(async {
        for _ in 0..slots {
            let inward = consuming.create_channel().await.unwrap();
            let outward = publishing.create_channel().await.unwrap();
            inward.basic_qos(1, Default::default()).await.unwrap();
            outward.confirm_select(Default::default()).await.unwrap();
            let (queue, results, result) =
                (site.jobs.as_str(), site.results.clone(), result.clone());
            let consume = inward.basic_consume(
                queue.into(),
                "".into(),
                Default::default(),
                Default::default(),
            );
            let mut jobs = consume.await.unwrap();
            tokio::spawn(async move {
                let mandatory = BasicPublishOptions { mandatory: true, immediate: false };
                while let Some(job) = jobs.next().await {
                    let queue = results.as_str().into();
                    let sent =
                        outward.basic_publish("".into(), queue, mandatory, &result, persistent());
                    assert_eq!(sent.await?.await?, Confirmation::Ack(None));
                    job?.ack(Default::default()).await?;
                }
                lapin::Result::Ok(())
            });
        }
    });
    [consuming, publishing]
}

pub fn solving(options: &Options, broker: &Broker) {
    let (site, job, slots) = (options.site(broker), jobs::hard("solving", 200), options.slots());
    let count = options.solving_jobs * slots;
    let (ours, ..) = rate(&site, &job, count, slots, || options.starting_worker(&site, &[]));

    let file = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&file, job.to_string()).unwrap();
    let reduce = |_| {
        let mut command = site.command(&["reduce", "--threads", "1", "--format", "json"], &[]);
        let files = std::iter::repeat_n(file.path(), options.solving_jobs);
        command.args(files).stdout(Stdio::null()).spawn().unwrap()
    };
    let began = Instant::now();
    for mut process in (0..slots).map(reduce).collect::<Vec<_>>() {
        assert!(process.wait().unwrap().success());
    }
    let theirs = count as f64 / began.elapsed().as_secs_f64();
    let percent = 100.0 * ours / theirs;
    println!("solving: {count} jobs of 200 ms, on {slots} slots and on {slots} `reduce` processes");
    println!("  worker {ours:.2} jobs/s, reduce {theirs:.2} jobs/s: {percent:.1}% (target 95%)");
}
