//! Runs a set of page files or menu files, each on its display, and reads them again on SIGHUP.
//!
//! A file that cannot be used spoils no other. If it was in use before, it stays as it was then.

mod paths;

pub use paths::{Found, Paths};

use std::collections::BTreeMap;
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use lcdbus::Display;
use lcdbus_files::{drop_ins, printable};
use lcdbusd::config::Files;
use lcdctl_host::{remark, until_stopped};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tokio::task::{JoinSet, LocalSet};

use super::Destination;

/// The files for one display, in their order.
pub type Current<F> = watch::Receiver<Vec<Arc<F>>>;

pub trait RunnableFile: 'static {
    /// What the files hold, as the log calls it.
    const CONTENT: &str;

    fn display(&self) -> Option<&str>;
}

/// Each file, or why it cannot be read.
pub type Results<F> = Vec<(PathBuf, Result<F>)>;

struct InUse<F> {
    path: PathBuf,
    lcd: Display,
    file: Arc<F>,
}

fn object_path(lcd: &Display) -> String {
    lcd.proxy().inner().path().to_string()
}

struct Set<'a, F> {
    destination: &'a Destination,
    in_use: Vec<InUse<F>>,
    /// Each goes to the task of one display, by its object path.
    senders: BTreeMap<String, watch::Sender<Vec<Arc<F>>>>,
    tasks: JoinSet<Result<()>>,
}

impl<F: RunnableFile> Set<'_, F> {
    async fn display_of(&self, file: &F, known: &mut Displays) -> Result<Display> {
        let name = file.display().map(str::to_owned);
        if let Some(lcd) = known.get(&name) {
            return Ok(lcd.clone());
        }

        let lcd = self.destination.connect_for(name.as_deref()).await?;
        known.insert(name, lcd.clone());
        Ok(lcd)
    }

    /// Puts the good files in use, and returns what is wrong with the others.
    async fn take(&mut self, results: Results<F>) -> Vec<anyhow::Error> {
        let mut earlier = std::mem::take(&mut self.in_use);
        let mut displays = Displays::new();
        let mut errors = Vec::new();

        for (path, file) in results {
            let placed = async {
                let file = file?;
                let lcd = self.display_of(&file, &mut displays).await;
                let lcd = lcd.with_context(|| printable(&path))?;
                Ok::<_, anyhow::Error>(InUse { path: path.clone(), lcd, file: Arc::new(file) })
            };

            match (placed.await, earlier.iter().position(|old| old.path == path)) {
                (Ok(new), _) => self.in_use.push(new),
                (Err(error), Some(place)) => {
                    self.in_use.push(earlier.remove(place));
                    errors.push(error.context(format!("the old {} stay", F::CONTENT)));
                }
                (Err(error), None) => errors.push(error),
            }
        }
        errors
    }

    /// Tells the task of each display of its files, and starts those that are missing.
    fn hand_out<W>(&mut self, work: impl Fn(Display, Current<F>) -> W)
    where
        W: Future<Output = Result<()>> + 'static,
    {
        self.senders.retain(|_, sender| !sender.is_closed());
        for InUse { lcd, .. } in &self.in_use {
            self.senders.entry(object_path(lcd)).or_insert_with(|| {
                let (sender, files) = watch::channel(Vec::new());
                self.tasks.spawn_local(work(lcd.clone(), files));
                sender
            });
        }

        for (display, sender) in &self.senders {
            let own = self.in_use.iter().filter(|used| object_path(&used.lcd) == *display);
            sender.send_replace(own.map(|used| used.file.clone()).collect());
        }
    }
}

/// By the name that was asked for.
type Displays = BTreeMap<Option<String>, Display>;

fn log(errors: impl IntoIterator<Item = anyhow::Error>) {
    errors.into_iter().for_each(|error| remark(format_args!("{error:#}")));
}

/// Logs all but the last, and fails with that.
pub fn fail_with(mut errors: Vec<anyhow::Error>) -> Result<()> {
    let last = errors.pop();
    log(errors);
    last.map_or(Ok(()), Err)
}

async fn serve<F: RunnableFile, W: Future<Output = Result<()>> + 'static>(
    destination: &Destination,
    read: impl Fn() -> Result<Results<F>>,
    work: impl Fn(Display, Current<F>) -> W,
) -> Result<()> {
    let mut hang_ups = signal(SignalKind::hangup())?;
    let mut set =
        Set { destination, in_use: Vec::new(), senders: BTreeMap::new(), tasks: JoinSet::new() };

    let errors = set.take(read()?).await;
    if set.in_use.is_empty() {
        return fail_with(errors);
    }
    log(errors);
    set.hand_out(&work);

    loop {
        tokio::select! {
            _ = hang_ups.recv() => match read() {
                Ok(results) => {
                    log(set.take(results).await);
                    set.hand_out(&work);
                }
                Err(error) => log([error.context(format!("the old {} stay", F::CONTENT))]),
            },
            Some(ended) = set.tasks.join_next() => {
                let result = ended.unwrap_or_else(|failure| Err(anyhow!(failure)));
                if set.tasks.is_empty() {
                    return result;
                }
                log(result.err());
            }
        }
    }
}

/// Runs until a signal ends it, or `work` has ended for every display.
pub async fn run<F: RunnableFile, W: Future<Output = Result<()>> + 'static>(
    destination: &Destination,
    read: impl Fn() -> Result<Results<F>>,
    work: impl Fn(Display, Current<F>) -> W,
) -> Result<()> {
    // The commands end with the tasks, and those with this set.
    let tasks = LocalSet::new();
    until_stopped(tasks.run_until(serve(destination, read, work))).await
}

/// Only warns, since the display may be configured later.
fn warn_of_displays<F: RunnableFile>(results: &Results<F>) {
    let configs = Files::of_system().and_then(|files| files.load()).unwrap_or_default();
    let names: Vec<&str> = configs.iter().map(|config| config.name.as_str()).collect();

    for (path, file) in results {
        if let Some(name) = file.as_ref().ok().and_then(F::display)
            && drop_ins::is_of_system(path)
            && !names.is_empty()
            && !names.contains(&name)
        {
            let path = printable(path);
            let names = names.join(", ");
            remark(format_args!(
                "warning: {path}: there is no display {name:?}; this machine has {names}"
            ));
        }
    }
}

/// `--check`: lists the files, and fails if any is bad.
pub fn report<F: RunnableFile>(results: Results<F>) -> Result<()> {
    warn_of_displays(&results);

    let verdict = if results.len() == 1 { "The file is valid." } else { "The files are valid." };
    let mut errors = Vec::new();
    for (path, result) in results {
        match result {
            Ok(_) => writeln!(stdout(), "Read {}", printable(&path))?,
            Err(error) => errors.push(error),
        }
    }

    fail_with(errors)?;
    Ok(writeln!(stdout(), "{verdict}")?)
}
