//! A relay between a worker and the broker, which a test can silence and cut.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub struct Proxy {
    pub url: String,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    sockets: Vec<TcpStream>,
    trigger: Option<&'static [u8]>,
    is_silent: bool,
}

impl Proxy {
    pub fn to(port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("amqp://guest:guest@{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::downgrade(&state);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let Some(state) = shared.upgrade() else { return };
                let broker = TcpStream::connect(("127.0.0.1", port)).unwrap();
                relay(&client, &broker, true, state.clone());
                relay(&broker, &client, false, state.clone());
                state.lock().unwrap().sockets.extend([client, broker]);
            }
        });
        Self { url, state }
    }

    /// Once the worker has sent these bytes, nothing more of the broker's reaches it.
    pub fn silence_after(&self, trigger: &'static [u8]) {
        self.state.lock().unwrap().trigger = Some(trigger);
    }

    /// Ends every connection. New ones pass as usual.
    pub fn cut(&self) {
        let mut state = self.state.lock().unwrap();
        for socket in std::mem::take(&mut *state).sockets {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

fn relay(from: &TcpStream, to: &TcpStream, is_to_broker: bool, state: Arc<Mutex<State>>) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(read @ 1..) = from.read(&mut buffer) {
            let (bytes, mut state) = (&buffer[..read], state.lock().unwrap());
            let is_in = |trigger: &[u8]| bytes.windows(trigger.len()).any(|part| part == trigger);
            state.is_silent |= is_to_broker && state.trigger.is_some_and(is_in);
            let passes = is_to_broker || !state.is_silent;
            drop(state);
            if passes && to.write_all(bytes).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
