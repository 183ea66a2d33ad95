//! A command on a terminal of its own, by way of util-linux's `script`.

use std::io::{Read, Write};
use std::iter::once;
use std::process::{Command, Stdio};

/// All that the command writes, when Ctrl-C is pressed as soon as it has shown `text`.
pub fn until_shown_then_ctrl_c(command: &Command, text: &str) -> String {
    let words = once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words.map(|word| format!("'{}'", word.display())).collect();
    let mut script = Command::new("script");
    script.args(["-qc", &format!("stty cols 120 rows 24; exec {}", words.join(" ")), "/dev/null"]);
    script.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    script.envs([("TERM", "xterm"), ("SHELL", "/bin/sh")]);
    script.current_dir(command.get_current_dir().unwrap());
    let mut child = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();

    let (mut keys, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (mut screen, mut piece) = (Vec::new(), [0; 4096]);
    while !String::from_utf8_lossy(&screen).contains(text) {
        let read = output.read(&mut piece).unwrap();
        screen.extend_from_slice(&piece[..read]);
        // A progress line is drawn again and again, so this also ends a wait that is in vain.
        assert!(read > 0 && screen.len() < 20_000, "{}", String::from_utf8_lossy(&screen));
    }
    keys.write_all(b"\x03").unwrap();
    output.read_to_end(&mut screen).unwrap();
    child.wait().unwrap();
    String::from_utf8_lossy(&screen).into()
}
