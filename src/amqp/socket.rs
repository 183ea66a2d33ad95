//! From an address to a connection: TCP, TLS, the screen, and lapin's handshake.

use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::os::fd::AsFd;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use async_rs::traits::Reactor;
use async_rs::{Runtime, Tokio, util::RuntimeParts};
use futures_lite::{AsyncRead, AsyncWrite, Stream};
use lapin::{AsyncTcpStream, Connection, ConnectionProperties};

use super::cluster::Node;
use super::screen::Screened;

/// Ends the TCP connection when dropped. lapin would wait for a frozen broker to agree, and on
/// waking that broker would go on sending jobs to a consumer that nobody reads.
pub struct Socket(TcpStream);

impl Socket {
    pub fn cut(&self) {
        // This fails only if the connection has ended already.
        let _ = self.0.shutdown(Shutdown::Both);
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        self.cut();
    }
}

pub async fn connect(
    node: &Node,
    properties: ConnectionProperties,
) -> lapin::Result<(Connection, Socket)> {
    let tokio = Tokio::current();
    let plain = tokio.tcp_connect_addr(node.address).await?;
    let socket = Socket(plain.get_ref().as_fd().try_clone_to_owned()?.into());
    let mut stream = AsyncTcpStream::Plain(plain);
    if let Some(connector) = &node.tls {
        stream = stream.into_rustls(connector, &node.uri.authority.host).await?;
    }
    let stream = Mutex::new(Some(Screened::new(stream)));
    let hand_over = async move |_, _| {
        let stream = stream.lock().ok().and_then(|mut stream| stream.take());
        Ok(AsyncTcpStream::Plain(stream.ok_or(io::Error::from(io::ErrorKind::ConnectionAborted))?))
    };
    let runtime = Runtime::new(RuntimeParts::new(tokio.clone(), Screening(tokio)));
    let connection =
        Connection::connector(node.uri.clone(), runtime, hand_over, properties).await?;
    Ok((connection, socket))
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
