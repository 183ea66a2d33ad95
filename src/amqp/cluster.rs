//! Where the broker is: its URLs, and the addresses behind them.

use std::fmt;
use std::net::SocketAddr;
use std::time::Duration;

use lapin::tcp::RustlsConnector;
use lapin::uri::{AMQPScheme, AMQPUri};
use tokio::task::JoinSet;
use tokio::time::{Instant, timeout_at};

use super::{BrokerError, tls};
use crate::settings::{Amqp, SettingsError, Span};

const DEFAULT_URL: &str = "amqp://guest:guest@127.0.0.1:5672";
/// Once one name has an address, the others get this long, so that none holds up the rest.
const OTHER_NAMES_WITHIN: Duration = Duration::from_secs(2);

pub struct Cluster {
    uris: Vec<AMQPUri>,
    tls: Option<RustlsConnector>,
    timeout: Duration,
}

/// One address of one URL.
#[derive(Clone)]
pub struct Node {
    pub(super) uri: AMQPUri,
    pub address: SocketAddr,
    /// None for `amqp://`.
    pub(super) tls: Option<RustlsConnector>,
    pub(super) timeout: Duration,
}

impl Cluster {
    /// Reads the files that the settings name, as they are now.
    pub fn read(settings: &Amqp) -> Result<Self, SettingsError> {
        let (setting, urls) = match (&settings.url, &settings.url_file) {
            (Some(_), Some(_)) => {
                let remedy = "give it or amqp.url, not both";
                return Err(SettingsError::invalid("amqp.url_file", remedy));
            }
            (None, Some(path)) => ("amqp.url_file", SettingsError::read("amqp.url_file", path)?),
            (Some(urls), None) => ("amqp.url", urls.joined()),
            (None, None) => ("amqp.url", DEFAULT_URL.into()),
        };
        let heartbeat = u16::try_from(settings.heartbeat.0.as_secs()).unwrap_or(u16::MAX);
        let mut uris = Vec::new();
        for url in split(&urls) {
            let mut uri = parse(setting, url)?;
            uri.query.heartbeat.get_or_insert(heartbeat);
            // With frames smaller than the broker's, a job that it accepted might not reach us.
            uri.query.frame_max = None;
            uris.push(uri);
        }
        if uris.iter().any(|uri| uri.vhost != uris[0].vhost) {
            let remedy = "the URLs are the nodes of one cluster, so give each the same vhost";
            return Err(SettingsError::invalid(setting, remedy));
        }
        let secure = uris.iter().filter(|uri| uri.scheme == AMQPScheme::AMQPS).count();
        if secure < uris.len() && tls::has_files(settings) {
            let remedy = "TLS files are set, so the URL must begin with amqps://";
            return Err(SettingsError::invalid("amqp.url", remedy));
        }
        let tls = (secure > 0).then(|| tls::connector(settings)).transpose()?;
        Ok(Self { uris, tls, timeout: settings.timeout.0 })
    }

    /// Every address of every URL that has one.
    pub(super) async fn nodes(&self) -> Result<Vec<Node>, BrokerError> {
        let mut lookups = JoinSet::new();
        for uri in self.uris.iter().cloned() {
            let name = (uri.authority.host.clone(), uri.authority.port);
            lookups.spawn(async { (uri, tokio::net::lookup_host(name).await) });
        }
        let (mut nodes, mut deadline) = (Vec::new(), Instant::now() + self.timeout);
        let mut failure = BrokerError::Timeout(Span(self.timeout));
        while let Ok(Some(Ok((uri, found)))) = timeout_at(deadline, lookups.join_next()).await {
            match found {
                Ok(addresses) => {
                    nodes.extend(addresses.map(|address| self.node(&uri, address)));
                    deadline = deadline.min(Instant::now() + OTHER_NAMES_WITHIN);
                }
                Err(error) => failure = error.into(),
            }
        }
        if nodes.is_empty() { Err(failure) } else { Ok(nodes) }
    }

    fn node(&self, uri: &AMQPUri, address: SocketAddr) -> Node {
        let tls = self.tls.clone().filter(|_| uri.scheme == AMQPScheme::AMQPS);
        Node { uri: uri.clone(), address, tls, timeout: self.timeout }
    }
}

impl fmt::Display for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.uris.iter().map(without_password).collect::<Vec<_>>().join(" ").fmt(formatter)
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        without_password(&self.uri).fmt(formatter)
    }
}

fn without_password(AMQPUri { scheme, authority, vhost, .. }: &AMQPUri) -> String {
    let (user, host, port) = (&authority.userinfo.username, &authority.host, authority.port);
    format!("{scheme}://{user}@{host}:{port}/{}", vhost.replace('/', "%2f"))
}

/// Splits only before a scheme, since a password or a vhost may hold a space.
fn split(urls: &str) -> Vec<&str> {
    let urls = urls.trim();
    let begins_url = |rest: &str| {
        rest.split_once("://").is_some_and(|(scheme, _)| {
            !scheme.is_empty() && scheme.chars().all(|letter| letter.is_ascii_alphabetic())
        })
    };
    let mut bounds = vec![0];
    for (place, space) in urls.match_indices(char::is_whitespace) {
        let rest = &urls[place + space.len()..];
        if begins_url(rest) || (space == "\n" && !rest.starts_with(char::is_whitespace)) {
            bounds.push(place);
        }
    }
    bounds.push(urls.len());
    bounds.windows(2).map(|pair| urls[pair[0]..pair[1]].trim()).collect()
}

fn parse(setting: &str, url: &str) -> Result<AMQPUri, SettingsError> {
    let invalid = |cause: &str| {
        let form = "write amqp://user:password@host:port/vhost, percent-encode any / ? # or @ \
                    in the password or the vhost, and put spaces between several URLs";
        SettingsError::invalid(setting, format!("{cause}; {form}"))
    };
    // Such a password would be taken for the port and the vhost, and be logged as those.
    let after_scheme = url.split_once("://").map_or(url, |(_, rest)| rest);
    if after_scheme.split_once(['/', '?', '#']).is_some_and(|(_, rest)| rest.contains('@')) {
        return Err(invalid("there is an @ after the host"));
    }
    if after_scheme.contains("://") {
        return Err(invalid("one URL runs into the next"));
    }
    let mut uri: AMQPUri = url.parse().map_err(|cause: String| invalid(&cause))?;
    // By the standard `amqp://host/` names the empty vhost, which nobody means.
    if uri.vhost.is_empty() {
        uri.vhost = "/".into();
    }
    Ok(uri)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Urls;

    fn shown(urls: &str) -> String {
        let cluster =
            Cluster::read(&Amqp { url: Some(Urls::Text(urls.into())), ..Amqp::default() });
        cluster.map_or_else(|error| error.to_string(), |cluster| cluster.to_string())
    }

    #[test]
    fn a_bare_slash_is_the_default_vhost() {
        assert_eq!(shown("amqp://mill:hunter2@host/\n"), "amqp://mill@host:5672/%2f");
    }

    #[test]
    fn urls_are_split_at_spaces_and_lines_but_not_within_a_password() {
        for between in [" ", "\t ", "\n", "\r\n\r\n  "] {
            let urls = format!("amqp://mill:hunter 2@a{between}amqp://mill:x@b:1\n");
            assert_eq!(shown(&urls), "amqp://mill@a:5672/%2f amqp://mill@b:1/%2f");
        }
        assert!(shown("amqp://a/one amqp://b/two").contains("the same vhost"));
    }

    #[test]
    fn a_badly_written_url_is_refused_and_its_password_not_shown() {
        for url in [
            "amqp://mill:12/hunter2@host",
            "amqp://mill:1?hunter2@host",
            "mill:hunter2@host",
            "amqp://a/,amqp://b/",
            "amqp://a,amqp://mill:hunter2@b",
            "amqp://a\nb",
            "",
        ] {
            let shown = shown(url);
            assert!(shown.contains("percent-encode") && !shown.contains("hunter2"), "{shown}");
        }
    }
}
