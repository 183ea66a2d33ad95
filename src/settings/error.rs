//! What is wrong with a setting, in words that never hold a password.

use std::path::{Path, PathBuf};

use config::ConfigError;

#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    #[error("{setting}: cannot read {}: {source}", path.display())]
    Unreadable { setting: &'static str, path: PathBuf, source: std::io::Error },
    #[error("health.listen: cannot listen on {address}: {source}")]
    CannotListen { address: std::net::SocketAddr, source: std::io::Error },
    #[error("the settings are not valid: {0}")]
    Malformed(String),
    #[error("{setting}: {remedy}")]
    Invalid { setting: String, remedy: String },
}

impl SettingsError {
    pub fn invalid(setting: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Invalid { setting: setting.into(), remedy: remedy.into() }
    }

    /// Reads the file that a setting names.
    pub fn read(setting: &'static str, path: &Path) -> Result<String, Self> {
        let unreadable = |source| Self::Unreadable {
            setting,
            path: without_secrets(&path.to_string_lossy()).into(),
            source,
        };
        std::fs::read_to_string(path).map_err(unreadable)
    }
}

impl From<ConfigError> for SettingsError {
    fn from(error: ConfigError) -> Self {
        Self::Malformed(without_secrets(&error.to_string()))
    }
}

/// Drops the source lines that a TOML error quotes, and the user and password of any URL.
fn without_secrets(message: &str) -> String {
    let is_quoted = |line: &&str| {
        line.trim_start_matches(|first: char| first == ' ' || first.is_ascii_digit())
            .starts_with('|')
    };
    let lines: Vec<&str> = message.lines().filter(|line| !is_quoted(line)).collect();
    without_credentials(lines.join(": "))
}

pub fn without_credentials(mut text: String) -> String {
    if let (Some(scheme), Some(host)) = (text.find("://"), text.rfind('@'))
        && scheme < host
    {
        text.replace_range(scheme + "://".len()..host, "...");
    }
    text
}
