//! Several nodes, here stood in for by proxies of one. The `faults` benchmark has a real cluster.

use std::net::TcpListener;
use std::process::Stdio;

use crate::shared;
use crate::support::proxy::{BASIC_CONSUME, BASIC_GET, BASIC_PUBLISH, Proxy};
use crate::support::{all_output, eventually, jobs, succeed, until};

/// A command that waited this long for any node would fail its test.
const NO_TIMEOUT: (&str, &str) = ("AMQP__TIMEOUT", "10m");

#[test]
fn every_command_passes_over_nodes_that_are_dead_or_frozen() {
    let (broker, site) = shared();
    let (dead, frozen) =
        (Proxy::to(broker.port()), [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap()));
    dead.close();
    let mut urls =
        frozen.each_ref().map(|node| format!("amqp://{}", node.local_addr().unwrap())).to_vec();
    urls.extend([dead.url.clone(), site.url.clone()]);

    let worker = site.worker(&[("AMQP__URL", &urls.join(" ")), NO_TIMEOUT]);
    assert_eq!(worker.event("ready")["address"], format!("127.0.0.1:{}", broker.port()));
    assert!(worker.events("broker_unavailable").is_empty());

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("job.json"), jobs::tiny("a").to_string()).unwrap();
    std::fs::write(folder.path().join("urls"), urls.join("\n")).unwrap();
    let flags: Vec<&str> = urls.iter().flat_map(|url| ["--url", url]).collect();
    for arguments in [
        [&["submit", "--wait", "job.json"], &flags[..]].concat(),
        [&["dead", "list"], &flags[..]].concat(),
        vec!["cancel", "any", "--url-file", "urls"],
    ] {
        let mut command = site.command(&arguments, &[NO_TIMEOUT]);
        let mut running = command
            .current_dir(&folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        assert!(
            eventually("the command", || running.try_wait().unwrap()).success(),
            "{arguments:?}"
        );
    }
}

#[test]
fn commands_spread_over_the_nodes_and_a_worker_moves_when_its_own_goes() {
    let (broker, site) = shared();
    site.declare();
    let nodes = [(); 3].map(|()| Proxy::to(broker.port()));
    let urls = nodes.each_ref().map(|node| &*node.url).join(" ");
    until("each node to be used", || {
        succeed(&mut site.command(&["dead", "list"], &[("AMQP__URL", &urls)]));
        nodes.iter().all(|node| node.accepted() > 0)
    });

    let worker = site.worker(&[("AMQP__URL", &urls)]);
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    worker.solver(0);
    for moves in 0..2 {
        let address = worker.nth_event("ready", moves)["address"].as_str().unwrap().to_owned();
        nodes.iter().find(|node| node.url.ends_with(&address)).unwrap().close();
        worker.nth_event("job_reclaimed", moves);
    }
    site.release("in hand");
    assert_eq!((&site.result()["status"], worker.events("job_started").len()), (&"ok".into(), 1));
}

#[test]
fn a_node_that_lets_us_in_and_then_does_nothing_is_left_for_another() {
    let (broker, site) = shared();
    site.declare();
    let job = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&job, jobs::tiny("a").to_string()).unwrap();
    // The sound node is closed until the other has been tried.
    let [for_worker, for_submit, for_dead] =
        [BASIC_CONSUME, BASIC_PUBLISH, BASIC_GET].map(|request| {
            let (cut_off, sound) = (Proxy::to(broker.port()), Proxy::to(broker.port()));
            cut_off.silence_after(request);
            sound.close();
            let urls = format!("{} {}", cut_off.url, sound.url);
            (cut_off, sound, urls)
        });
    // Longer than the test, so that it is not the lack of heartbeats that tells.
    let settings = |urls| [("AMQP__URL", urls), NO_TIMEOUT, ("AMQP__HEARTBEAT", "10m")];
    let worker = site.starting_worker(&settings(&for_worker.2));
    let commands =
        [(["submit", job.path().to_str().unwrap()], &for_submit), (["dead", "list"], &for_dead)]
            .map(|(arguments, nodes)| {
                site.command(&arguments, &settings(&nodes.2))
                    .stderr(Stdio::piped())
                    .spawn()
                    .unwrap()
            });
    for (cut_off, sound, _) in [&for_worker, &for_submit, &for_dead] {
        until("the first node to be tried", || cut_off.accepted() > 0);
        sound.cut();
    }
    assert_eq!(worker.event("broker_unavailable")["cause"], "timeout");
    for_worker.0.close();
    assert_eq!(site.result()["status"], "ok");
    for mut command in commands {
        let status = eventually("the command", || command.try_wait().unwrap());
        assert!(status.success(), "{}", all_output(&command.wait_with_output().unwrap()));
    }
}

#[test]
fn the_connection_timeout_in_a_url_is_kept_to() {
    let (_broker, site) = shared();
    let frozen = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("amqp://{}/%2f?connection_timeout=200", frozen.local_addr().unwrap());
    let worker = site.starting_worker(&[("AMQP__URL", &url), NO_TIMEOUT]);
    assert!(worker.event("broker_unavailable")["error"].as_str().unwrap().contains("200ms"));
}
