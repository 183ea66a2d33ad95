//! Whom we trust, and how we prove who we are.

use std::path::Path;

use lapin::tcp::{RustlsConnector, RustlsConnectorConfig};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer};

use crate::settings::{Amqp, SettingsError};

pub fn has_files(settings: &Amqp) -> bool {
    settings.ca_file.is_some() || settings.cert_file.is_some() || settings.key_file.is_some()
}

pub fn connector(settings: &Amqp) -> Result<RustlsConnector, SettingsError> {
    // A small container has no CA of its own, and needs none when it is given one.
    let system = RustlsConnectorConfig::new_with_native_certs();
    let trusted = match &settings.ca_file {
        Some(path) => system
            .unwrap_or_default()
            .with_parsable_certificates(certificates("amqp.ca_file", path)?),
        None => system.map_err(|error| {
            let remedy =
                format!("the system trusts no CA ({error}); give one, or install ca-certificates");
            SettingsError::invalid("amqp.ca_file", remedy)
        })?,
    };
    let connector = match (&settings.cert_file, &settings.key_file) {
        (Some(certificate), Some(key)) => trusted.connector_with_single_cert(
            certificates("amqp.cert_file", certificate)?,
            private_key(key)?,
        ),
        (None, None) => trusted.connector_with_no_client_auth(),
        _ => return Err(SettingsError::invalid("amqp.cert_file", "give amqp.key_file with it")),
    };
    connector.map_err(|error| {
        let remedy = format!("check that it and amqp.key_file belong together ({error})");
        SettingsError::invalid("amqp.cert_file", remedy)
    })
}

fn certificates(
    setting: &'static str,
    path: &Path,
) -> Result<Vec<CertificateDer<'static>>, SettingsError> {
    let text = SettingsError::read(setting, path)?;
    let read: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(text.as_bytes()).collect();
    read.ok().filter(|all| !all.is_empty()).ok_or_else(|| lacking(setting, path, "CERTIFICATE"))
}

fn private_key(path: &Path) -> Result<PrivateKeyDer<'static>, SettingsError> {
    let text = SettingsError::read("amqp.key_file", path)?;
    PrivateKeyDer::from_pem_slice(text.as_bytes())
        .map_err(|_| lacking("amqp.key_file", path, "unencrypted PRIVATE KEY"))
}

fn lacking(setting: &str, path: &Path, what: &str) -> SettingsError {
    SettingsError::invalid(setting, format!("{} holds no {what} in PEM form", path.display()))
}
