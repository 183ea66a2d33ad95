//! What the first release stored still opens. Its binary made the files in `released/`: the settings
//! are those that it shipped, and `queues.json` is its broker after a bulk run was cut short.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::shared;
use crate::support::broker::Broker;
use crate::support::client::{Client, json, persistent, table};
use crate::support::worker::Worker;
use crate::support::{in_project, succeed};

fn fixture(name: &str) -> PathBuf {
    in_project("tests/broker/released").join(name)
}

fn entries(object: &Value) -> Vec<(&str, Value)> {
    object.as_object().unwrap().iter().map(|(name, value)| (name.as_str(), value.clone())).collect()
}

/// Lays the queues out in a vhost of this name, for a user with the permissions of that release.
fn restore(broker: &Broker, vhost: &str) -> (String, Client) {
    let [names, exchange] = [r#"<<"^slitwise\\.">>"#, r#"<<"^amq\\.default$">>"#];
    let grant = format!(
        "V = <<\"{vhost}\">>, rabbit_vhost:add(V, V), rabbit_auth_backend_internal:set_permissions(\
         <<\"guest\">>, V, {names}, {exchange}, {names}, V)."
    );
    broker.ctl(&["eval", &grant]);
    let url = format!("{}/{vhost}", broker.url);
    let client = Client::new(&url);
    let queues: Value = std::fs::read_to_string(fixture("queues.json")).unwrap().parse().unwrap();
    for queue in queues.as_array().unwrap() {
        let name = queue["name"].as_str().unwrap();
        client.declare(name, &entries(&queue["arguments"]));
        for message in queue["messages"].as_array().unwrap() {
            let mut properties = persistent()
                .with_message_id(message["message_id"].as_str().unwrap().into())
                .with_headers(table(&entries(&message["headers"])));
            if let Some(id) = message["correlation_id"].as_str() {
                properties = properties.with_correlation_id(id.into());
            }
            client.publish_with(name, message["body"].as_str().unwrap().as_bytes(), properties);
        }
    }
    (url, client)
}

fn slitwise(url: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slitwise"));
    command.args(arguments).args(["--url", url]).env_clear();
    command
}

#[test]
fn its_settings_start_a_worker_on_its_queues_and_what_they_hold_is_kept() {
    let (broker, _) = shared();
    let (url, client) = restore(&broker, "settings");
    let dead: Value = succeed(&mut slitwise(&url, &["dead", "list"])).parse().unwrap();
    assert_eq!(
        [&dead["job_id"], &dead["code"], &dead["queue"]],
        ["dead", "missing_key", "slitwise.jobs.bulk"]
    );

    let config = fixture("slitwise.toml");
    let mut worker =
        Worker::spawn(slitwise(&url, &["worker", "--config", config.to_str().unwrap()]));
    let job = worker.event("job_finished");
    assert!(
        job["message_id"] == "m-back" && job["attempt"] == 2 && job["outcome"] == "ok",
        "{job}"
    );
    assert_eq!((&worker.event("ready")["slots"], worker.get("/readyz").0), (&4.into(), 200));
    worker.stop();
    assert!(worker.events("control_unavailable").is_empty(), "the old permissions are to suffice");
    let results = [(); 2].map(|()| json(&client.take("slitwise.results"))["job_id"].clone());
    assert_eq!(results, ["dead", "m-back"]);

    let variables = std::fs::read_to_string(fixture("environment")).unwrap();
    let mut command = slitwise(&url, &["worker"]);
    command.envs(variables.lines().map(|line| line.split_once('=').unwrap()));
    assert_eq!(Worker::spawn(command).event("ready")["slots"], 4);
}

#[test]
fn its_bulk_run_is_resumed_with_no_job_sent_again() {
    let (broker, _) = shared();
    let (url, client) = restore(&broker, "journal");
    let folder = tempfile::tempdir().unwrap();
    succeed(Command::new("cp").arg("-r").arg(fixture("out")).arg(folder.path()));
    let plans = fixture("plans");
    let resume =
        ["submit", "--bulk", "--wait", "--timeout", "50s", "--out", "out", plans.to_str().unwrap()];
    let totals = succeed(slitwise(&url, &resume).current_dir(&folder));
    assert!(totals.contains("4 ok, 0 rejected, 0 failed"), "{totals}");
    assert!(folder.path().join("out/every-key.result.json").exists());
    assert_eq!(client.depth("slitwise.jobs.bulk"), 1);
}
