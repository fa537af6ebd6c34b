//! Child processes whose output can be waited for.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, Once};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// Only a test that is going to fail ever waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The path of one of the programs, built from the current sources.
pub fn program(name: &str) -> PathBuf {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| {
        // Cargo builds another package's programs for a test only if it is asked to.
        let build = if cfg!(debug_assertions) {
            "test --no-run --workspace"
        } else {
            "build --release -p lcdbusd -p lcdctl -p lcdbus-lcdproc"
        };
        let output = Command::new(env!("CARGO"))
            .args(build.split(' '))
            .current_dir(repository())
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    });
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join(name)
}

/// Waits for `look` to succeed. Its last complaint is the failure.
#[track_caller]
pub fn eventually<T>(mut look: impl FnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match look() {
            Ok(found) => return found,
            Err(complaint) => assert!(Instant::now() < deadline, "{complaint}"),
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

type Text = Arc<Mutex<String>>;

fn collect(stream: impl Read + Send + 'static, text: Text) -> JoinHandle<()> {
    std::thread::spawn(move || {
        for line in BufReader::new(stream).split(b'\n').map_while(Result::ok) {
            *text.lock().unwrap() += &(String::from_utf8_lossy(&line) + "\n");
        }
    })
}

/// It is killed when dropped.
pub struct Process {
    child: Child,
    output: Text,
    errors: Text,
    readers: Vec<JoinHandle<()>>,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let spawned =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| {
            panic!("cannot run {command:?}: {error}; tests/run installs what the tests need")
        });
        let output = Text::default();
        let errors = Text::default();
        let readers = vec![
            collect(child.stdout.take().unwrap(), output.clone()),
            collect(child.stderr.take().unwrap(), errors.clone()),
        ];
        Self { child, output, errors, readers }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn output(&self) -> String {
        self.output.lock().unwrap().clone()
    }

    pub fn errors(&self) -> String {
        self.errors.lock().unwrap().clone()
    }

    /// Waits for `text` on either stream.
    #[track_caller]
    pub fn says(&self, text: &str) {
        eventually(|| {
            let all = self.output() + &self.errors();
            if all.contains(text) { Ok(()) } else { Err(format!("no {text:?} in:\n{all}")) }
        });
    }

    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.child.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
        self
    }

    pub fn end_input(&mut self) {
        self.child.stdin.take();
    }

    /// By its name without the SIG.
    pub fn signal(&mut self, name: &str) -> &mut Self {
        kill(Pid::from_raw(self.id() as i32), format!("SIG{name}").parse::<Signal>().unwrap())
            .unwrap();
        self
    }

    /// Closes its input and waits for it to end. `None` if a signal ended it.
    #[track_caller]
    pub fn exit_code(&mut self) -> Option<i32> {
        self.end_input();
        let status = eventually(|| {
            self.child.try_wait().unwrap().ok_or_else(|| "it is still running".to_owned())
        });
        for reader in self.readers.drain(..) {
            reader.join().unwrap();
        }
        status.code()
    }

    /// Its output, once it has ended well.
    #[track_caller]
    pub fn succeeds(&mut self) -> String {
        assert_eq!(self.exit_code(), Some(0), "{}", self.errors());
        self.output()
    }

    /// Its complaint, once it has ended with `code`.
    #[track_caller]
    pub fn fails(&mut self, code: i32) -> String {
        assert_eq!(self.exit_code(), Some(code), "{}{}", self.output(), self.errors());
        self.errors().trim().to_owned()
    }

    /// A figure in KiB from its `/proc` status, such as `VmRSS`.
    pub fn memory(&self, field: &str) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id())).unwrap();
        status
            .lines()
            .find(|line| line.starts_with(field))
            .unwrap()
            .split_whitespace()
            .nth(1)
            .unwrap()
            .parse()
            .unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
