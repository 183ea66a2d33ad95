//! TLS, secret files, systemd, alerts and Compose.

use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use crate::shared;
use crate::support::worker::Worker;
use crate::support::{all_output, in_project, succeed};

#[test]
fn tls_needs_the_private_ca_and_the_client_certificate() {
    let (broker, site) = shared();
    let [ca, certificate, key] = ["ca.pem", "client.pem", "client.key"]
        .map(|name| broker.folder.join(name).to_str().unwrap().to_owned());
    let url = format!("amqps://guest:guest@127.0.0.1:{}", broker.tls_port);
    let (url, ca) = (("AMQP__URL", &*url), ("AMQP__CA_FILE", &*ca));
    let (certificate, key) = (("AMQP__CERT_FILE", &*certificate), ("AMQP__KEY_FILE", &*key));

    for lacking in [&[url, certificate, key][..], &[url, ca]] {
        let worker = site.starting_worker(lacking);
        worker.event_where("broker_unavailable", |event| event["cause"] == "tls");
        assert!(worker.events("ready").is_empty());
    }
    assert_eq!(site.starting_worker(&[ca]).exit_status(), Some(2), "a CA with amqp://");
    let mut worker = site.worker(&[url, ca, certificate, key]);
    site.assert_working();
    worker.stop();

    let with_no_system_ca = |settings| {
        let mut command = site.command(&["worker"], settings);
        command.env("SSL_CERT_FILE", "/dev/null");
        Worker::spawn(command)
    };
    let (lacking, whole) = ([url, certificate, key], [url, ca, certificate, key]);
    let error = with_no_system_ca(&lacking).event("cannot_start")["error"].to_string();
    assert!(error.contains("ca-certificates"), "{error}");
    let _worker = with_no_system_ca(&whole);
    site.assert_working();
}

#[test]
fn the_url_comes_from_a_secret_file_that_can_be_replaced() {
    let (_broker, site) = shared();
    let folder = tempfile::tempdir().unwrap();
    let (secret, config) = (folder.path().join("url"), folder.path().join("slitwise.toml"));
    std::fs::write(&secret, site.url.replace(":guest@", ":hunter2@")).unwrap();
    std::fs::write(&config, format!("[amqp]\nurl_file = {secret:?}")).unwrap();
    let mut command = site.command(&["worker", "--config", config.to_str().unwrap()], &[]);
    command.env_remove("SLITWISE_AMQP__URL");
    let worker = Worker::spawn(command);
    assert_eq!(worker.event("broker_unavailable")["cause"], "credentials");

    // In one step, so that the worker never reads half a URL.
    std::fs::write(secret.with_extension("new"), format!("{}/\n", site.url)).unwrap();
    std::fs::rename(secret.with_extension("new"), &secret).unwrap();
    worker.event("ready");
    site.assert_working();
    assert!(!worker.log().contains("hunter2"));
}

#[test]
fn systemd_hears_of_the_start_the_stop_and_the_watchdog_even_with_no_broker() {
    let (_broker, site) = shared();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("notify");
    let socket = UnixDatagram::bind(&path).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let hear = |expected: &str| {
        let mut buffer = [0; 4_096];
        let mut heard = (0..1_000).map(|_| {
            let length = socket.recv(&mut buffer).unwrap();
            String::from_utf8_lossy(&buffer[..length]).into_owned()
        });
        assert!(heard.any(|message| message.contains(expected)), "no {expected}");
    };

    // The shell sets WATCHDOG_PID as systemd does, and passive mode keeps the worker from its queues.
    let inner = site.command(&[], &[("QUEUES__PASSIVE", "true")]);
    let mut command = Command::new("/bin/sh");
    command.args(["-c", "WATCHDOG_PID=$$ exec \"$0\" worker"]).arg(&site.binary).env_clear();
    command.envs(inner.get_envs().filter_map(|(name, value)| Some((name, value?))));
    command.env("NOTIFY_SOCKET", &path).env("WATCHDOG_USEC", "600000");
    let mut worker = Worker::spawn(command);
    for expected in ["READY=1", "STATUS=a queue does not exist", "WATCHDOG=1", "WATCHDOG=1"] {
        hear(expected);
    }
    site.declare();
    hear("STATUS=consuming");
    worker.signal("TERM");
    hear("STOPPING=1");
    assert_eq!(worker.exit_status(), Some(0));
}

#[test]
fn lines_have_a_priority_only_when_they_go_to_the_journal() {
    let (_broker, site) = shared();
    let first_line = |other_inode: u64| {
        let log = tempfile::NamedTempFile::new().unwrap();
        let file = log.as_file().metadata().unwrap();
        let mut command = site.command(&["worker"], &[("WORKER__SLOTS", "0")]);
        command.env("JOURNAL_STREAM", format!("{}:{}", file.dev(), file.ino() + other_inode));
        command.stdout(log.reopen().unwrap()).status().unwrap();
        std::fs::read_to_string(log).unwrap()
    };
    assert!(first_line(0).starts_with(r#"<3>{"timestamp":"#));
    assert!(first_line(1).starts_with(r#"{"timestamp":"#));
}

#[test]
fn the_alert_rules_fire_when_they_should() {
    succeed(
        Command::new("promtool").args(["test", "rules"]).arg(in_project("tests/broker/alerts.yml")),
    );
}

#[test]
fn the_unit_is_valid_and_hardened() {
    let unit = std::fs::read_to_string(in_project("systemd/slitwise.service")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("slitwise.service");
    // `verify` wants the program to exist.
    std::fs::write(&path, unit.replace("/usr/bin/slitwise", env!("CARGO_BIN_EXE_slitwise")))
        .unwrap();

    let verified = Command::new("systemd-analyze").arg("verify").arg(&path).output().unwrap();
    let complaints = all_output(&verified);
    assert!(verified.status.success() && !complaints.contains("slitwise.service"), "{complaints}");
    // The threshold is an exposure of 1.5, on a scale to 10.
    let security = ["security", "--offline=true", "--threshold=15"];
    succeed(Command::new("systemd-analyze").args(security).arg(&path));
}

/// `config` checks the file against Compose's schema, and needs no Docker engine.
#[test]
fn the_compose_file_is_valid_and_keeps_to_loopback() {
    let no_variables = tempfile::NamedTempFile::new().unwrap();
    let compose = || {
        let mut command = Command::new("docker-compose");
        command.arg("--env-file").arg(no_variables.path());
        command.arg("--file").arg(in_project("docker-compose.yml"));
        command.arg("config").env_remove("RABBITMQ_PASSWORD");
        command
    };
    assert!(!compose().output().unwrap().status.success(), "there is a default password");
    let resolved = succeed(compose().env("RABBITMQ_PASSWORD", "secret"));
    assert!(resolved.contains("amqp://slitwise:secret@broker"), "{resolved}");

    let file = std::fs::read_to_string(in_project("docker-compose.yml")).unwrap();
    let lines = file.lines().map(str::trim).skip_while(|&line| line != "ports:").skip(1);
    let ports: Vec<&str> = lines.take_while(|line| line.starts_with('-')).collect();
    assert!(!ports.is_empty() && ports.iter().all(|port| port.starts_with("- \"127.0.0.1:")));
    assert_eq!(file.matches("ports:").count(), 1, "a worker with a port cannot be scaled");
}
