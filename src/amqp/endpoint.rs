//! Where the broker is and how we prove who we are: the URL and the TLS files.

use std::fmt;
use std::time::Duration;

use lapin::tcp::{OwnedIdentity, OwnedTLSConfig};
use lapin::uri::{AMQPScheme, AMQPUri};

use crate::settings::{Amqp, SettingsError};

const DEFAULT_URL: &str = "amqp://guest:guest@127.0.0.1:5672";

pub struct Endpoint {
    pub(super) uri: AMQPUri,
    pub(super) tls: OwnedTLSConfig,
    pub(super) timeout: Duration,
}

impl Endpoint {
    pub fn read(settings: &Amqp) -> Result<Self, SettingsError> {
        let mut uri = match (&settings.url, &settings.url_file) {
            (Some(_), Some(_)) => {
                return Err(SettingsError::invalid(
                    "amqp.url_file",
                    "give it or amqp.url, not both",
                ));
            }
            (None, Some(path)) => {
                parse("amqp.url_file", &SettingsError::read("amqp.url_file", path)?)?
            }
            (url, None) => parse("amqp.url", url.as_deref().unwrap_or(DEFAULT_URL))?,
        };
        let heartbeat = u16::try_from(settings.heartbeat.0.as_secs()).unwrap_or(u16::MAX);
        uri.query.heartbeat.get_or_insert(heartbeat);
        let tls = read_tls(settings)?;
        if uri.scheme == AMQPScheme::AMQP && (tls.cert_chain.is_some() || tls.identity.is_some()) {
            let remedy = "TLS files are set, so the URL must begin with amqps://";
            return Err(SettingsError::invalid("amqp.url", remedy));
        }
        Ok(Self { uri, tls, timeout: settings.timeout.0 })
    }
}

/// All of the URL but its password.
impl fmt::Display for Endpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let AMQPUri { scheme, authority, vhost, .. } = &self.uri;
        let (user, host, port) = (&authority.userinfo.username, &authority.host, authority.port);
        write!(formatter, "{scheme}://{user}@{host}:{port}/{}", vhost.replace('/', "%2f"))
    }
}

fn parse(setting: &str, url: &str) -> Result<AMQPUri, SettingsError> {
    let invalid = |cause: &str| {
        let form = "write amqp://user:password@host:port/vhost, and percent-encode any / ? # or @ \
                    in the password or the vhost";
        SettingsError::invalid(setting, format!("{cause}; {form}"))
    };
    // Such a password would be taken for the port and the vhost, and be logged as those.
    let after_scheme = url.split_once("://").map_or(url, |(_, rest)| rest);
    if after_scheme.split_once(['/', '?', '#']).is_some_and(|(_, rest)| rest.contains('@')) {
        return Err(invalid("there is an @ after the host"));
    }
    let mut uri: AMQPUri = url.parse().map_err(|cause: String| invalid(&cause))?;
    // By the standard `amqp://host/` names the empty vhost, which nobody means.
    if uri.vhost.is_empty() {
        uri.vhost = "/".into();
    }
    Ok(uri)
}

fn read_tls(settings: &Amqp) -> Result<OwnedTLSConfig, SettingsError> {
    let pem = |setting, path: &Option<std::path::PathBuf>, label: &str| {
        let Some(path) = path else { return Ok(None) };
        let text = SettingsError::read(setting, path)?;
        if !text.contains(&format!("{label}-----")) {
            let remedy = format!("{} holds no {label} in PEM form", path.display());
            return Err(SettingsError::invalid(setting, remedy));
        }
        Ok(Some(text))
    };
    let certificate = pem("amqp.cert_file", &settings.cert_file, "CERTIFICATE")?;
    let identity = match (certificate, pem("amqp.key_file", &settings.key_file, "PRIVATE KEY")?) {
        (Some(pem), Some(key)) => Some(OwnedIdentity::PKCS8 { pem: pem.into(), key: key.into() }),
        (None, None) => None,
        _ => return Err(SettingsError::invalid("amqp.cert_file", "give amqp.key_file with it")),
    };
    let cert_chain = pem("amqp.ca_file", &settings.ca_file, "CERTIFICATE")?;
    Ok(OwnedTLSConfig { identity, cert_chain })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(url: &str) -> String {
        let endpoint = Endpoint::read(&Amqp { url: Some(url.into()), ..Amqp::default() });
        endpoint.map_or_else(|error| error.to_string(), |endpoint| endpoint.to_string())
    }

    #[test]
    fn a_bare_slash_is_the_default_vhost() {
        assert_eq!(shown("amqp://mill:hunter2@host/\n"), "amqp://mill@host:5672/%2f");
    }

    #[test]
    fn a_badly_written_password_is_refused_and_not_shown() {
        for url in
            ["amqp://mill:12/hunter2@host", "amqp://mill:1?hunter2@host", "mill:hunter2@host"]
        {
            let shown = shown(url);
            assert!(shown.contains("percent-encode") && !shown.contains("hunter2"), "{shown}");
        }
    }
}
