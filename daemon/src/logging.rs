//! Logs go to the journal with their fields under systemd, and to standard error otherwise.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use tracing::Level;
use tracing_journald::{Priority, PriorityMappings};
use tracing_subscriber::filter::dynamic_filter_fn;
use tracing_subscriber::layer::{Layer, SubscriberExt};

pub const IDENTIFIER: &str = "lcdbusd";
/// The names of syslog's levels, in the order of their numbers.
pub const LEVELS: [&str; 8] =
    ["emerg", "alert", "crit", "err", "warning", "notice", "info", "debug"];
const TARGETS: [&str; 2] = ["console", "journal"];

static LEVEL: AtomicUsize =
    AtomicUsize::new(Priority::Informational as usize - Priority::Emergency as usize);
static HAS_JOURNAL: AtomicBool = AtomicBool::new(false);
static USES_JOURNAL: AtomicBool = AtomicBool::new(false);

pub fn level() -> &'static str {
    LEVELS[LEVEL.load(Relaxed)]
}

pub fn set_level(name: &str) -> Option<()> {
    LEVELS.iter().position(|level| *level == name).map(|level| LEVEL.store(level, Relaxed))
}

pub fn targets() -> &'static [&'static str] {
    &TARGETS[..=usize::from(HAS_JOURNAL.load(Relaxed))]
}

pub fn target() -> &'static str {
    TARGETS[usize::from(USES_JOURNAL.load(Relaxed))]
}

pub fn set_target(name: &str) -> Option<()> {
    targets()
        .iter()
        .position(|target| *target == name)
        .map(|target| USES_JOURNAL.store(target == 1, Relaxed))
}

fn is_wanted(level: Level) -> bool {
    let name = match level {
        Level::ERROR => "err",
        Level::WARN => "warning",
        Level::INFO => "info",
        Level::DEBUG | Level::TRACE => "debug",
    };
    LEVELS[..=LEVEL.load(Relaxed)].contains(&name)
}

/// The variable alone is not enough: a shell under a service inherits it.
fn stderr_is_journal() -> bool {
    let stream =
        std::fs::metadata("/proc/self/fd/2").map(|file| format!("{}:{}", file.dev(), file.ino()));
    stream.is_ok_and(|stream| std::env::var("JOURNAL_STREAM") == Ok(stream))
}

pub fn start() {
    let priorities = PriorityMappings {
        info: Priority::Informational,
        debug: Priority::Debug,
        ..PriorityMappings::new()
    };

    let journal = stderr_is_journal().then(tracing_journald::layer).and_then(Result::ok);
    let journal = journal.map(|layer| {
        layer
            .with_field_prefix(None)
            .with_syslog_identifier(IDENTIFIER.to_owned())
            .with_priority_mappings(priorities)
    });

    HAS_JOURNAL.store(journal.is_some(), Relaxed);
    USES_JOURNAL.store(journal.is_some(), Relaxed);
    let console = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .without_time()
        .with_target(false)
        .log_internal_errors(false);

    let subscriber = tracing_subscriber::registry()
        .with(journal.with_filter(dynamic_filter_fn(|event, _| {
            is_wanted(*event.level()) && USES_JOURNAL.load(Relaxed)
        })))
        .with(console.with_filter(dynamic_filter_fn(|event, _| {
            is_wanted(*event.level()) && !USES_JOURNAL.load(Relaxed)
        })));

    // It fails only if it has been done before.
    let _ = tracing::subscriber::set_global_default(subscriber);
}

/// Logs why the program ends. The journal cannot tell the unit of a process that has gone, unless
/// the text comes on its standard error.
pub fn last_words(reason: &str) {
    const AS_ERROR: &str = "<3>";
    if !USES_JOURNAL.load(Relaxed) {
        return tracing::error!("{reason}");
    }

    let lines: String = reason.lines().map(|line| format!("{AS_ERROR}{line}\n")).collect();
    let _ = std::io::stderr().write_all(lines.as_bytes());
}
