//! Keeps a message whose properties lapin cannot parse from ending the connection.
//!
//! The broker passes on, say, a `correlation_id` that is not UTF-8, and lapin answers by dropping
//! the connection. That would cost every job in hand its work and an attempt, time after time,
//! and hide all that lies behind the message in the dead queue. So each content header is tried
//! before lapin sees it, and one that fails is swapped for a header that says so.

use std::io::{self, Read, Write};
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use amq_protocol::frame::{AMQPContentHeader, AMQPFrame, frame_len, gen_frame, parse_frame};
use async_rs::traits::Reactor;
use async_rs::{Runtime, Tokio, util::RuntimeParts};
use futures_lite::{AsyncRead, AsyncWrite, Stream};
use lapin::protocol::constants::FRAME_HEADER;
use lapin::tcp::AMQPUriTcpExt;
use lapin::{AsyncTcpStream, Connection, ConnectionProperties};

use super::{Endpoint, envelope};

/// The broker's default `frame_max`. Its own additions can take a header past that.
const LARGEST_HEADER: usize = 128 << 10;
/// Far above any `frame_max`: a peer that claims more is not speaking AMQP.
const LARGEST_FRAME: usize = 16 << 20;
const READ_BYTES: usize = 16 << 10;

pub async fn connect(
    endpoint: &Endpoint,
    properties: ConnectionProperties,
) -> lapin::Result<Connection> {
    let (tokio, tls) = (Tokio::current(), endpoint.tls.clone());
    let runtime = Runtime::new(RuntimeParts::new(tokio.clone(), Screening(tokio.clone())));
    let dial = async move |uri: lapin::uri::AMQPUri, _| {
        let plain = Runtime::new(tokio.clone());
        let stream = uri.connect_with_config_async(tls.as_ref(), &plain).await?;
        Ok(AsyncTcpStream::Plain(Screened::new(stream)))
    };
    Connection::connector(endpoint.uri.clone(), runtime, dial, properties).await
}

struct Screened<S> {
    stream: S,
    /// Bytes of a frame that has not all arrived.
    partial: Vec<u8>,
    passed: io::Cursor<Vec<u8>>,
}

impl<S> Screened<S> {
    fn new(stream: S) -> Self {
        Self { stream, partial: Vec::new(), passed: io::Cursor::default() }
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
            passed.extend_from_slice(stand_in(frame).as_deref().unwrap_or(frame));
            rest = after;
        }
        self.partial.drain(..self.partial.len() - rest.len());
        Ok(())
    }
}

/// What to pass in place of `frame`, if it is a content header that lapin would refuse.
fn stand_in(frame: &[u8]) -> Option<Vec<u8>> {
    if frame.first() != Some(&FRAME_HEADER)
        || (frame.len() <= LARGEST_HEADER && parse_frame(frame).is_ok())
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

/// Tokio's reactor under another stream type, which is how lapin takes a stream of ours.
#[derive(Clone, Debug)]
struct Screening(Tokio);

impl Reactor for Screening {
    type TcpStream = Screened<AsyncTcpStream<<Tokio as Reactor>::TcpStream>>;
    type Sleep = <Tokio as Reactor>::Sleep;

    fn register<H: Read + Write + std::os::fd::AsFd + std::os::fd::AsRawFd + Send + 'static>(
        &self,
        socket: H,
    ) -> io::Result<impl AsyncRead + AsyncWrite + Send + Unpin + 'static> {
        self.0.register(socket)
    }

    fn sleep(&self, duration: Duration) -> Self::Sleep {
        self.0.sleep(duration)
    }

    fn interval(&self, duration: Duration) -> impl Stream<Item = Instant> + Send + 'static {
        self.0.interval(duration)
    }

    fn tcp_connect_addr(
        &self,
        address: SocketAddr,
    ) -> impl Future<Output = io::Result<Self::TcpStream>> + Send + 'static {
        let connecting = self.0.tcp_connect_addr(address);
        async { Ok(Screened::new(AsyncTcpStream::Plain(connecting.await?))) }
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
}
