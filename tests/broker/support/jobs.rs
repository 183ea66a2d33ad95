//! Jobs that end at once, jobs that take real work, and jobs that a test holds.

use serde_json::{Value, json};

/// Two patterns that make one.
pub fn tiny(id: &str) -> Value {
    let patterns = json!([{"count": 1, "reels": [40, 40]}, {"count": 1, "reels": [50, 50]}]);
    json!({"job_id": id, "jumbo_width": 100, "patterns": patterns})
}

/// Eighty tight patterns over eighty widths, which no search proves optimal.
pub fn hard(id: &str, time_limit_ms: u64) -> Value {
    tight(id, 80, time_limit_ms)
}

fn tight(id: &str, size: usize, time_limit_ms: u64) -> Value {
    const JUMBO: u32 = 5_600;
    let mut random = fastrand::Rng::with_seed(7);
    let widths: Vec<u32> = (0..size).map(|_| random.u32(700..1_900)).collect();
    let mut patterns = Vec::new();
    while patterns.len() < size {
        let reels: Vec<u32> =
            (0..random.u32(4..=5)).map(|_| widths[random.usize(..size)]).collect();
        if (JUMBO - 25..=JUMBO).contains(&reels.iter().sum()) {
            patterns.push(json!({"count": random.u32(1..=15), "reels": reels}));
        }
    }
    let options = json!({"time_limit_ms": time_limit_ms});
    json!({"job_id": id, "jumbo_width": JUMBO, "patterns": patterns, "options": options})
}

/// Keeps its slot until its time limit, or until `Site::release`, and then ends soon.
pub fn held_for(id: &str, time_limit_ms: u64) -> Value {
    let mut job = tight(id, 16, time_limit_ms);
    job["options"]["work_limit"] = json!(20_000);
    job["metadata"] = json!({"is": "held before solving"});
    job
}

/// Held for longer than any test lasts.
pub fn held(id: &str) -> Value {
    held_for(id, 600_000)
}
