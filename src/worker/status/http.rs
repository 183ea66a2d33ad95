//! The listener for `/healthz`, `/readyz` and `/metrics`: one request a connection.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use prometheus_client::encoding::prometheus_text;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::metrics;
use super::readiness::why_not_ready;
use crate::worker::state::Worker;

// These three keep clients that stall or babble from using up the worker's memory and sockets.
const MOST_CLIENTS: usize = 64;
const REQUEST_BYTES: u64 = 16 << 10;
const REQUEST_WITHIN: Duration = Duration::from_secs(5);

const PLAIN: &str = "text/plain; charset=utf-8";

pub async fn serve(listener: Option<TcpListener>, worker: Arc<Worker>) -> Infallible {
    let Some(listener) = listener else { return std::future::pending().await };
    let mut clients = JoinSet::new();
    loop {
        if clients.len() >= MOST_CLIENTS {
            clients.join_next().await;
        }
        match listener.accept().await {
            Ok((stream, _)) => {
                clients.spawn(tokio::time::timeout(REQUEST_WITHIN, answer(stream, worker.clone())));
            }
            // Out of file descriptors, most likely; trying again at once would spin.
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

async fn answer(mut stream: TcpStream, worker: Arc<Worker>) -> io::Result<()> {
    let mut lines = BufReader::new((&mut stream).take(REQUEST_BYTES)).split(b'\n');
    let request = lines.next_segment().await?.unwrap_or_default();
    // Closing with the headers unread would reset the connection before the client has our answer.
    while lines.next_segment().await?.is_some_and(|header| !header.trim_ascii().is_empty()) {}

    let request = String::from_utf8_lossy(&request);
    let mut words = request.split([' ', '?']);
    let (method, path) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let (status, kind, body) = match (method, path) {
        ("GET" | "HEAD", "/healthz") => ("200 OK", PLAIN, "ok\n".into()),
        ("GET" | "HEAD", "/readyz") => match why_not_ready(&worker) {
            None => ("200 OK", PLAIN, "ready\n".into()),
            Some(reason) => ("503 Service Unavailable", PLAIN, format!("{reason}\n")),
        },
        ("GET" | "HEAD", "/metrics") => (
            "200 OK",
            prometheus_text::CONTENT_TYPE,
            metrics::text(&worker).map_err(io::Error::other)?,
        ),
        ("GET" | "HEAD", _) => {
            ("404 Not Found", PLAIN, "try /healthz, /readyz or /metrics\n".into())
        }
        _ => ("405 Method Not Allowed", PLAIN, "use GET\n".into()),
    };
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\n\
         Allow: GET, HEAD\r\nConnection: close\r\n\r\n{}",
        body.len(),
        if method == "HEAD" { "" } else { &body },
    );
    stream.write_all(response.as_bytes()).await
}
