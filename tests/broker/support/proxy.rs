//! A relay between a client and the broker, which a test can silence, cut and close.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

const PROTOCOL_HEADER_BYTES: usize = 8;
/// A frame's type, channel and size.
const FRAME_HEAD_BYTES: usize = 7;
/// The class and the method that begin these frames.
pub const BASIC_CONSUME: &[u8] = &[0, 60, 0, 20];
pub const BASIC_CANCEL: &[u8] = &[0, 60, 0, 30];
pub const BASIC_PUBLISH: &[u8] = &[0, 60, 0, 40];
pub const BASIC_GET: &[u8] = &[0, 60, 0, 70];
const BASIC_DELIVER: &[u8] = &[0, 60, 0, 60];
const BASIC_ACK: &[u8] = &[0, 60, 0, 80];

pub struct Proxy {
    pub url: String,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    sockets: Vec<TcpStream>,
    trigger: Option<&'static [u8]>,
    is_silent: bool,
    is_closed: bool,
    accepted: usize,
    /// Each with the client's socket.
    deliveries: Vec<(Vec<u8>, TcpStream)>,
    acknowledged: usize,
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

impl Proxy {
    pub fn to(port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("amqp://guest:guest@{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::downgrade(&state);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let Some(shared) = shared.upgrade() else { return };
                let mut state = shared.lock().unwrap();
                if !state.is_closed
                    && let Ok(broker) = TcpStream::connect(("127.0.0.1", port))
                {
                    relay(&client, &broker, true, shared.clone());
                    relay(&broker, &client, false, shared.clone());
                    state.sockets.extend([client, broker]);
                    state.accepted += 1;
                }
            }
        });
        Self { url, state }
    }

    pub fn accepted(&self) -> usize {
        self.state.lock().unwrap().accepted
    }

    /// Deliveries since the last cut whose acknowledgement has not passed on to the broker.
    pub fn unacknowledged(&self) -> usize {
        let state = self.state.lock().unwrap();
        state.deliveries.len().saturating_sub(state.acknowledged)
    }

    /// Once a client has sent these bytes, nothing more of the broker's reaches any.
    pub fn silence_after(&self, trigger: &'static [u8]) {
        self.state.lock().unwrap().trigger = Some(trigger);
    }

    /// Ends every connection, and any silence. New ones pass as usual.
    pub fn cut(&self) {
        self.end(false);
    }

    /// Ends every connection, and lets none pass until [`Self::cut`].
    pub fn close(&self) {
        self.end(true);
    }

    fn end(&self, is_closed: bool) {
        let mut state = self.state.lock().unwrap();
        for socket in
            std::mem::replace(&mut *state, State { is_closed, ..State::default() }).sockets
        {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }

    /// Tells the consumer that last got a message of this queue that it is cancelled, as RabbitMQ
    /// 4.3 does at its consumer timeout.
    pub fn cancel_consumer_of(&self, queue: &str) {
        let state = self.state.lock().unwrap();
        let mut latest = state.deliveries.iter().rev();
        let (frame, client) = latest.find(|(frame, _)| contains(frame, queue.as_bytes())).unwrap();
        let tag = &frame[FRAME_HEAD_BYTES + BASIC_DELIVER.len()..];
        let method = [BASIC_CANCEL, &tag[..=usize::from(tag[0])], &[1]].concat();
        let size = u32::try_from(method.len()).unwrap().to_be_bytes();
        (&*client).write_all(&[&frame[..3], &size, &method, &[0xCE]].concat()).unwrap();
    }
}

fn read_frame(from: &mut TcpStream) -> Option<Vec<u8>> {
    let mut frame = vec![0; FRAME_HEAD_BYTES];
    from.read_exact(&mut frame).ok()?;
    let rest = match frame.starts_with(b"AMQP") {
        true => PROTOCOL_HEADER_BYTES - FRAME_HEAD_BYTES,
        false => u32::from_be_bytes(frame[3..].try_into().unwrap()) as usize + 1,
    };
    frame.resize(FRAME_HEAD_BYTES + rest, 0);
    from.read_exact(&mut frame[FRAME_HEAD_BYTES..]).ok().map(|()| frame)
}

fn relay(from: &TcpStream, to: &TcpStream, is_to_broker: bool, state: Arc<Mutex<State>>) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        while let Some(frame) = read_frame(&mut from) {
            let mut state = state.lock().unwrap();
            state.is_silent |=
                is_to_broker && state.trigger.is_some_and(|part| contains(&frame, part));
            if frame[FRAME_HEAD_BYTES..].starts_with(BASIC_DELIVER) {
                state.deliveries.push((frame.clone(), to.try_clone().unwrap()));
            }
            state.acknowledged +=
                usize::from(is_to_broker && frame[FRAME_HEAD_BYTES..].starts_with(BASIC_ACK));
            if (is_to_broker || !state.is_silent) && to.write_all(&frame).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
