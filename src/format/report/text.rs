//! A result for a terminal.

use super::Plain;
use crate::format::ResultMessage;

/// A few lines of before and after, or of errors. Ends with a line break.
pub fn summary(result: &ResultMessage) -> String {
    let mut text =
        format!("{}: {}\n", Plain(result.job_id().unwrap_or("job")), result.status().name());
    if let Some((before, after)) = result.before().zip(result.after()) {
        text += &format!("  patterns {} -> {}\n", before.patterns, after.patterns);
        text += &format!("  knife changes {} -> {}\n", before.knife_changes, after.knife_changes);
    }
    for (kind, notices) in [("error", result.errors()), ("warning", result.warnings())] {
        text.extend(notices.iter().map(|notice| format!("  {kind}: {}\n", Plain(notice))));
    }
    text
}
