//! A RabbitMQ of our own, through `scripts/broker`. It ends when this process does, however that is.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::{in_project, signal, succeed};

/// Just above the largest job, so that a job can be too large for us and a result for the broker.
pub const MAX_MESSAGE_BYTES: usize = (8 << 20) + 100;

pub struct Broker {
    pub folder: PathBuf,
    pub url: String,
    pub tls_port: u16,
    script: Option<Child>,
    /// Removes the folder once its standard input closes. A `static` is never dropped.
    janitor: Child,
}

impl Broker {
    pub fn start() -> Self {
        let folder = tempfile::Builder::new().prefix("slitwise-broker-").tempdir().unwrap().keep();
        let janitor = Command::new("sh")
            .args(["-c", "trap '' INT; read -r _; sleep 1; rm -rf \"$0\""])
            .arg(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        make_certificates(&folder);
        let tls_port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let place = folder.display();
        let extra = format!(
            "max_message_size = {MAX_MESSAGE_BYTES}
            listeners.ssl.1 = 127.0.0.1:{tls_port}
            ssl_options.cacertfile = {place}/ca.pem
            ssl_options.certfile = {place}/server.pem
            ssl_options.keyfile = {place}/server.key
            ssl_options.verify = verify_peer
            ssl_options.fail_if_no_peer_cert = true\n"
        );
        std::fs::write(folder.join("extra.conf"), extra).unwrap();
        let mut broker = Self { folder, url: String::new(), tls_port, script: None, janitor };
        broker.revive();
        broker
    }

    /// Starts the broker with the data and the ports that it had.
    pub fn revive(&mut self) {
        let mut script =
            self.script("run").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let url = BufReader::new(script.stdout.take().unwrap()).lines().next();
        self.script = Some(script);
        self.url = url.expect("RabbitMQ did not start; scripts/test installs it").unwrap();
    }

    /// As a power cut would.
    pub fn kill(&mut self) {
        if let Some(mut script) = self.script.take() {
            // Waiting closes the script's standard input, which is its cue.
            script.wait().unwrap();
        }
    }

    /// RabbitMQ 3.10 does not recover a quorum queue that was declared just before it was killed.
    pub fn let_new_queues_reach_the_disk(&self) {
        std::thread::sleep(std::time::Duration::from_secs(3));
    }

    pub fn port(&self) -> u16 {
        self.url.rsplit(':').next().unwrap().parse().unwrap()
    }

    pub fn signal(&self, name: &str) {
        let pid = std::fs::read_to_string(self.folder.join("pid")).unwrap();
        signal(pid.trim().parse().unwrap(), name);
    }

    pub fn ctl(&self, arguments: &[&str]) -> String {
        succeed(self.script("ctl").args(arguments))
    }

    fn script(&self, verb: &str) -> Command {
        let mut command = Command::new(in_project("scripts/broker"));
        command.arg(verb).arg(&self.folder);
        command
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        self.kill();
        self.janitor.wait().unwrap();
    }
}

/// A private CA, and from it `server` and `client`, each as `.pem` and `.key`.
fn make_certificates(folder: &Path) {
    let signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    let server = format!("{signed} -addext subjectAltName=IP:127.0.0.1");
    for (name, more) in [("ca", ""), ("server", &server), ("client", signed)] {
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
             -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        succeed(Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder));
    }
}
