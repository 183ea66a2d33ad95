//! Keeps a message whose properties lapin cannot parse from ending the connection.
//!
//! The broker passes on, say, a `correlation_id` that is not UTF-8, and lapin answers by dropping
//! the connection. That would happen time after time, and hide all that lies behind the message in
//! the dead queue. So each content header is tried before lapin sees it, and one that fails is
//! swapped for a header that says so.

use std::io::{self, Read};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use amq_protocol::frame::{AMQPContentHeader, AMQPFrame, frame_len, gen_frame, parse_frame};
use futures_lite::{AsyncRead, AsyncWrite};
use lapin::protocol::constants::FRAME_HEADER;
use lapin::protocol::{AMQPClass, connection};

use super::envelope;

/// lapin's own limit. A peer that claims more is not speaking AMQP.
const LARGEST_FRAME: usize = 16 << 20;
const READ_BYTES: usize = 16 << 10;

pub struct Screened<S> {
    stream: S,
    /// Bytes of a frame that has not all arrived.
    partial: Vec<u8>,
    passed: io::Cursor<Vec<u8>>,
    /// Once the broker has named it. Its own additions can take a header past that.
    frame_max: Option<usize>,
}

impl<S> Screened<S> {
    pub fn new(stream: S) -> Self {
        Self { stream, partial: Vec::new(), passed: io::Cursor::default(), frame_max: None }
    }

    fn pass_whole_frames(&mut self) -> io::Result<()> {
        self.passed.set_position(0);
        let passed = self.passed.get_mut();
        passed.clear();
        let mut rest = self.partial.as_slice();
        while let Ok(length) = frame_len(rest) {
            let length = usize::try_from(length).ok().filter(|&length| length <= LARGEST_FRAME);
            let length = length.ok_or_else(|| io::Error::other("the peer does not speak AMQP"))?;
            let Some((frame, after)) = rest.split_at_checked(length) else { break };
            self.frame_max = self.frame_max.or_else(|| frame_max_in(frame));
            let stand_in = stand_in(frame, self.frame_max.unwrap_or(LARGEST_FRAME));
            passed.extend_from_slice(stand_in.as_deref().unwrap_or(frame));
            rest = after;
        }
        self.partial.drain(..self.partial.len() - rest.len());
        Ok(())
    }
}

fn frame_max_in(frame: &[u8]) -> Option<usize> {
    let (_, AMQPFrame::Method(_, method)) = parse_frame(frame).ok()? else { return None };
    let AMQPClass::Connection(connection::AMQPMethod::Tune(tune)) = method else { return None };
    Some(usize::try_from(tune.frame_max).ok().filter(|&max| max > 0).unwrap_or(LARGEST_FRAME))
}

/// What to pass in place of `frame`, if it is a content header that lapin would refuse.
fn stand_in(frame: &[u8], frame_max: usize) -> Option<Vec<u8>> {
    if frame.first() != Some(&FRAME_HEADER)
        || (frame.len() <= frame_max && parse_frame(frame).is_ok())
    {
        return None;
    }
    // Type (1 byte), channel (2), size (4), class (2), weight (2), body size (8), properties.
    let channel = u16::from_be_bytes(frame.get(1..3)?.try_into().ok()?);
    let header = AMQPContentHeader {
        class_id: u16::from_be_bytes(frame.get(7..9)?.try_into().ok()?),
        body_size: u64::from_be_bytes(frame.get(11..19)?.try_into().ok()?),
        properties: envelope::unreadable(),
    };
    Some(gen_frame(&AMQPFrame::Header(channel, header))(Vec::new().into()).ok()?.write)
}

impl<S: AsyncRead + Unpin> AsyncRead for Screened<S> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        loop {
            let given = self.passed.read(buffer)?;
            if given > 0 || buffer.is_empty() {
                return Poll::Ready(Ok(given));
            }
            // The caller's buffer serves as scratch space for the read.
            let room = buffer.len().min(READ_BYTES);
            let read = ready!(Pin::new(&mut self.stream).poll_read(context, &mut buffer[..room]))?;
            if read == 0 {
                return Poll::Ready(Ok(0));
            }
            self.partial.extend_from_slice(&buffer[..read]);
            self.pass_whole_frames()?;
        }
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Screened<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_close(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_close(context)
    }
}

#[cfg(test)]
mod tests {
    use futures_lite::{AsyncReadExt, future::block_on};
    use lapin::BasicProperties;

    use super::*;

    fn header(properties: BasicProperties) -> Vec<u8> {
        let header = AMQPContentHeader { class_id: 60, body_size: 5, properties };
        gen_frame(&AMQPFrame::Header(7, header))(Vec::new().into()).unwrap().write
    }

    #[test]
    fn only_the_bad_header_changes_however_the_bytes_arrive() {
        let good = header(BasicProperties::default().with_correlation_id("~".into()));
        let bad: Vec<u8> =
            good.iter().map(|&byte| if byte == b'~' { 0xFF } else { byte }).collect();
        let sent = [&good[..], &bad, &good].concat();
        let expected = [&good[..], &header(envelope::unreadable()), &good].concat();
        for step in 1..sent.len() {
            let mut screened = Screened::new(sent.as_slice());
            let (mut passed, mut buffer) = (Vec::new(), vec![0; step]);
            while let read @ 1.. = block_on(screened.read(&mut buffer)).unwrap() {
                passed.extend_from_slice(&buffer[..read]);
            }
            assert_eq!(passed, expected);
        }
    }

    #[test]
    fn a_header_is_measured_against_the_frames_that_the_broker_named() {
        let large =
            envelope::with_headers(BasicProperties::default(), &[("x", Some(&"x".repeat(9_000)))]);
        for (frame_max, expected) in [(8_192, envelope::unreadable()), (1 << 20, large.clone())] {
            let tune = connection::Tune { channel_max: 0, frame_max, heartbeat: 0 };
            let tune =
                AMQPFrame::Method(0, AMQPClass::Connection(connection::AMQPMethod::Tune(tune)));
            let tune = gen_frame(&tune)(Vec::new().into()).unwrap().write;
            let (sent, mut passed) = ([&tune[..], &header(large.clone())].concat(), Vec::new());
            block_on(Screened::new(sent.as_slice()).read_to_end(&mut passed)).unwrap();
            assert_eq!(passed, [tune, header(expected)].concat());
        }
    }
}
