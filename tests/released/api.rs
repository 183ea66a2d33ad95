//! A program that uses every public item of the first release. It compiles against that too.

use std::error::Error;
use std::fmt::Debug;
use std::num::NonZeroUsize;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use slitwise::{
    Control, JobMessage, Notice, Rejected, ResultError, ResultMessage, Status, StopReason,
};

const JOB: &[u8] = br#"{"jumbo_width": 5600, "options": {"work_limit": 100000},
    "patterns": [{"count": 6, "reels": [2150, 2150, 1200]}, {"count": 6, "reels": [2050, 2050, 1200]}],
    "orders": [{"width": 1200, "quantity": 10}]}"#;

#[test]
fn the_types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + Unpin + 'static>() {}
    fn comparable<T: Clone + Eq>() {}
    fn copied<T: Copy + Eq>() {}
    fn error<T: Error + Send + Sync + 'static>() {}
    fn stored<T: serde::Serialize + serde::de::DeserializeOwned>() {}
    plain::<(Control, JobMessage, ResultMessage, Notice, Rejected, Status, StopReason)>();
    comparable::<Notice>();
    copied::<(Status, StopReason)>();
    error::<Rejected>();
    error::<ResultError>();
    stored::<Notice>();
    let names = [Status::Ok, Status::Rejected, Status::Failed].map(Status::name);
    assert_eq!(names, ["ok", "rejected", "failed"]);
}

#[test]
fn a_job_is_read_solved_and_written() -> Result<(), Box<dyn Error>> {
    let mut job = JobMessage::from_json(JOB, Some("week-51"))?;
    assert_eq!((job.id(), job.time_limit()), (Some("week-51"), Duration::from_secs(10)));
    job.set_time_limit(Duration::from_secs(3_600));
    let job = JobMessage::from_json(job.to_json().as_bytes(), None)?;
    assert_eq!(job.time_limit(), Duration::from_secs(3_600));

    let control = Control::default().with_threads(NonZeroUsize::MIN);
    assert_eq!(control.best_patterns(), None);
    let result = ResultMessage::from_json(job.solve(&control).to_json().as_bytes())?;
    assert_eq!(control.best_patterns(), Some(1));
    assert_eq!((result.status(), result.job_id()), (Status::Ok, Some("week-51")));
    assert_eq!(result.stop_reason(), Some(StopReason::ProvenOptimal));
    let ([], [Notice { code, path, message, .. }]) = (result.errors(), result.warnings()) else {
        panic!("{result:?}");
    };
    assert_eq!(result.warnings()[0].to_string(), format!("{path}: {message} [{code}]"));
    assert_eq!([code, path], ["overproduced", "orders[0]"]);
    Ok(())
}

#[test]
fn a_clone_of_the_control_interrupts_the_job() {
    let control = Control::new();
    let button = control.clone();
    std::thread::spawn(move || button.interrupt()).join().unwrap();
    let reason = JobMessage::from_json(JOB, None).unwrap().solve(&control).stop_reason().unwrap();
    assert_eq!(reason, StopReason::Interrupted);
    assert!(
        ![StopReason::Converged, StopReason::TimeLimit, StopReason::WorkLimit].contains(&reason)
    );
}

#[test]
fn a_bad_job_and_a_bad_result_are_errors() {
    let rejected: Rejected = JobMessage::from_json(b"{}", None).unwrap_err();
    assert!(rejected.to_string().starts_with("the job is rejected: jumbo_width"));
    let result = rejected.into_result();
    assert_eq!((result.status(), &*result.errors()[0].code), (Status::Rejected, "missing_key"));
    let error: ResultError = ResultMessage::from_json(b"[]").unwrap_err();
    assert!(error.to_string().starts_with("not a result message"));
}
