//! Lays the file, the environment and the flags over the defaults, and checks the outcome.

use std::path::Path;

use config::{Config, File, FileFormat};

use super::sections::is_queue_name;
use super::{DELIVERY_LIMIT, Settings, SettingsError, Span};

/// A slot takes two channels for publishing, and a broker allows 2,047 by default.
const MOST_SLOTS: usize = 1_000;

impl Settings {
    /// `flags` holds a setting's dotted name with its value.
    pub fn load(file: Option<&Path>, flags: &[(&str, String)]) -> Result<Self, SettingsError> {
        let text = file.map(|path| SettingsError::read("--config", path)).transpose()?;
        let variables = std::env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.to_string_lossy().into_owned()))
        });
        Self::layered(&text.unwrap_or_default(), variables, flags)
    }

    fn layered(
        toml: &str,
        variables: impl Iterator<Item = (String, String)>,
        flags: &[(&str, String)],
    ) -> Result<Self, SettingsError> {
        let mut overrides = Vec::new();
        for (name, value) in variables {
            // Compose and systemd pass a variable that nobody set as an empty one.
            if let Some(setting) = setting_of_variable(&name)?.filter(|_| !value.is_empty()) {
                overrides.push((setting, value));
            }
        }
        let mut builder = Config::builder().add_source(File::from_str(toml, FileFormat::Toml));
        let flags = flags.iter().map(|(setting, value)| ((*setting).to_owned(), value.clone()));
        for layer in [overrides, flags.collect()] {
            // The URL and its file are one setting in two forms, so either replaces both below.
            if layer.iter().any(|(setting, _)| ["amqp.url", "amqp.url_file"].contains(&&**setting))
            {
                builder = builder.set_override("amqp.url", None::<String>)?;
                builder = builder.set_override("amqp.url_file", None::<String>)?;
            }
            for (setting, value) in layer {
                builder = builder.set_override(setting, value)?;
            }
        }
        let settings: Self = builder.build()?.try_deserialize()?;
        settings.check()?;
        Ok(settings)
    }

    fn check(&self) -> Result<(), SettingsError> {
        let require = |holds: bool, setting: &str, remedy: &str| {
            if holds { Ok(()) } else { Err(SettingsError::invalid(setting, remedy)) }
        };
        let Self { amqp, queues, worker, health, .. } = self;
        let names = [
            ("queues.jobs", &queues.jobs),
            ("queues.bulk", &queues.bulk),
            ("queues.results", &queues.results),
            ("queues.dead", &queues.dead),
        ];
        for (place, (setting, name)) in names.iter().enumerate() {
            require(is_queue_name(name), setting, "give a name of 1 to 255 bytes")?;
            let is_own = names[..place].iter().all(|(_, other)| other != name);
            require(is_own, setting, "give each of the four queues a name of its own")?;
        }
        let is_control = queues.control().is_none_or(is_queue_name);
        require(is_control, "queues.control", "give a name of at most 255 bytes")?;
        let is_prefix = is_queue_name(&queues.reply_prefix) && queues.reply_prefix.len() <= 200;
        require(is_prefix, "queues.reply_prefix", "give a name of 1 to 200 bytes")?;
        // `submit` empties and deletes the queue that its journal names, if it has this prefix.
        let is_apart = names.iter().all(|(_, name)| !name.starts_with(&queues.reply_prefix));
        require(is_apart, "queues.reply_prefix", "give one that begins none of the four queues")?;
        for (setting, span) in [
            ("amqp.timeout", amqp.timeout),
            ("amqp.reconnect_min", amqp.reconnect_min),
            ("worker.max_time_limit", worker.max_time_limit),
            ("health.interval", health.interval),
        ] {
            require(span >= Span::millis(1), setting, "give at least 1ms")?;
        }
        let heartbeats = Span::seconds(1)..=Span::seconds(3_600);
        require(heartbeats.contains(&amqp.heartbeat), "amqp.heartbeat", "give 1s to 1h")?;
        require(
            amqp.reconnect_min <= amqp.reconnect_max,
            "amqp.reconnect_max",
            "give at least amqp.reconnect_min",
        )?;
        require(
            worker.max_time_limit <= worker.answer_within,
            "worker.max_time_limit",
            "give at most worker.answer_within, or raise that and the broker's consumer timeout",
        )?;
        require(
            worker.max_attempts.get() <= DELIVERY_LIMIT,
            "worker.max_attempts",
            &format!("give at most {DELIVERY_LIMIT}, the job queues' delivery limit"),
        )?;
        require(worker.slots() <= MOST_SLOTS, "worker.slots", &format!("give at most {MOST_SLOTS}"))
    }
}

/// A `SLITWISE_` variable with no `__` is left alone, since Kubernetes makes such for a service
/// of that name, unless it is a setting short of one underscore.
fn setting_of_variable(name: &str) -> Result<Option<String>, SettingsError> {
    let Some(rest) = name.strip_prefix("SLITWISE_") else { return Ok(None) };
    let lower = rest.to_lowercase();
    if lower.contains("__") {
        return Ok(Some(lower.replace("__", ".")));
    }
    if setting_names().contains(&lower.replacen('_', ".", 1)) {
        let meant = rest.replacen('_', "__", 1);
        return Err(SettingsError::invalid(name, format!("did you mean SLITWISE_{meant}?")));
    }
    Ok(None)
}

fn setting_names() -> Vec<String> {
    let defaults = serde_json::to_value(Settings::default()).unwrap_or_default();
    let sections = defaults.as_object().into_iter().flatten();
    sections
        .flat_map(|(section, settings)| {
            let keys = settings.as_object().into_iter().flat_map(|settings| settings.keys());
            keys.map(move |key| format!("{section}.{key}"))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHIPPED: &str = include_str!("../../config/slitwise.toml");

    fn load(toml: &str, variables: &[(&str, &str)]) -> Result<Settings, SettingsError> {
        let variables = variables.iter().map(|&(name, value)| (name.into(), value.into()));
        Settings::layered(toml, variables, &[])
    }

    fn error(toml: &str, variables: &[(&str, &str)]) -> String {
        load(toml, variables).err().expect("the settings were accepted").to_string()
    }

    #[test]
    fn flags_beat_the_environment_which_beats_the_file() {
        let toml = "[worker]\nslots = 1\nthreads = 1\nmax_attempts = 1\n[amqp]\nurl = 'amqp://a'";
        let variables = [
            ("SLITWISE_WORKER__SLOTS", "2"),
            ("SLITWISE_WORKER__THREADS", "2"),
            ("SLITWISE_WORKER__MAX_ATTEMPTS", ""),
            ("SLITWISE_AMQP__URL_FILE", "secret"),
            ("SLITWISE_WORKER_SERVICE_HOST", "made by Kubernetes"),
        ];
        let variables = variables.into_iter().map(|(name, value)| (name.into(), value.into()));
        let Settings { worker, amqp, .. } =
            Settings::layered(toml, variables, &[("worker.slots", "3".into())]).unwrap();
        assert_eq!((worker.slots(), worker.threads.get(), worker.max_attempts.get()), (3, 2, 1));
        assert_eq!((amqp.url.is_some(), amqp.url_file), (false, Some("secret".into())));
    }

    #[test]
    fn the_url_may_be_a_list_which_the_environment_replaces_whole() {
        let toml = "[amqp]\nurl = ['amqp://a', 'amqp://b']";
        let urls = |variables| load(toml, variables).unwrap().amqp.url.unwrap().joined();
        assert_eq!(urls(&[]), "amqp://a\namqp://b");
        assert_eq!(urls(&[("SLITWISE_AMQP__URL", "amqp://c amqp://d")]), "amqp://c amqp://d");
    }

    #[test]
    fn a_queue_that_has_the_name_of_the_control_stream_keeps_it() {
        let queues = load("[queues]\nresults = 'slitwise.control'", &[]).unwrap().queues;
        assert_eq!((queues.control(), &*queues.results), (None, "slitwise.control"));
    }

    #[test]
    fn a_bad_setting_is_named() {
        for (toml, named) in [
            ("[worker]\nslot = 2", "slot"),
            ("[wroker]\nslots = 2", "wroker"),
            ("[worker]\nslots = 0", "worker.slots"),
            ("[worker]\nmax_attempts = 11", "worker.max_attempts"),
            ("[worker]\nmax_time_limit = '1h'", "worker.answer_within"),
            ("[health]\ninterval = 60", "health.interval"),
            ("[health]\ninterval = '0s'", "health.interval"),
            ("[queues]\nresults = 'slitwise.jobs'", "queues.results"),
        ] {
            let error = error(toml, &[]);
            assert!(error.contains(named), "{error}");
        }
        assert!(error("", &[("SLITWISE_AMQP__ULR", "x")]).contains("ulr"));
        assert!(error("", &[("SLITWISE_AMQP_URL", "x")]).contains("SLITWISE_AMQP__URL?"));
    }

    #[test]
    fn no_error_quotes_a_password() {
        for toml in [
            "[amqp]\nurl = \"amqp://mill:hunter2@host",
            "[amqp]\npassword = hunter2",
            "[amqp]\npassword = 'hunter2'",
            "amqp = 'amqp://mill:hunter2@host'",
            "[worker]\nslots = 'amqp://mill:hunter2@host'",
        ] {
            let error = error(toml, &[]);
            assert!(!error.contains("hunter2"), "{error}");
        }
    }

    #[test]
    fn the_shipped_file_lists_every_setting_with_its_default() {
        let uncommented: Vec<&str> = SHIPPED
            .lines()
            .map(|line| {
                line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line)
            })
            .collect();
        let toml = uncommented.join("\n");
        let listed = Config::builder().add_source(File::from_str(&toml, FileFormat::Toml));
        let listed = listed.build().unwrap();
        let shown = serde_json::to_value(load(&toml, &[]).unwrap()).unwrap();
        let defaults = serde_json::to_value(Settings::default()).unwrap();
        for name in setting_names() {
            assert!(listed.get_string(&name).is_ok(), "{name} is not listed");
            let pointer = format!("/{}", name.replace('.', "/"));
            let default = defaults.pointer(&pointer).unwrap();
            assert!(default.is_null() || Some(default) == shown.pointer(&pointer), "{name}");
        }
    }
}
