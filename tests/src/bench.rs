//! A private bus with a simulating daemon on it.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::broker::{self, is_broker};
use crate::process::{Process, eventually, program};

const OPEN_POLICY: &str = r#"<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>"#;

/// The table of a display that polls, followed by `settings`.
pub fn display(name: &str, module: &str, settings: &str) -> String {
    let pins = match module {
        "AGG240064A04-DIW-R" | "AGM240128W-601" => {
            "mode = 8080, cd = 0, wr0 = 1, wr1 = 2, data = [4, 5, 6, 7, 8, 9, 10, 11]"
        }
        "AMG12832AR-B-Y6WFDY" | "st7920-128x64" => {
            "rs = 0, rw = 1, e = 2, data = [4, 5, 6, 7, 8, 9, 10, 11]"
        }
        _ => "rs = 0, rw = 1, e = 2, data = [4, 5, 6, 7]",
    };

    format!(
        "[display.{name}]\nmodule = '{module}'\nlogic-volts = 3.3\ngpio = {{ chip = '{name}', {pins} }}\n{settings}\n"
    )
}

pub struct Bus {
    pub process: Process,
    pub address: String,
    pub folder: TempDir,
}

impl Bus {
    pub fn start() -> Self {
        Self::with_policy(OPEN_POLICY, |_| {})
    }

    pub fn for_all_users() -> Self {
        let users = r#"<policy context="default"><allow user="*"/></policy>"#;
        Self::with_policy(&[OPEN_POLICY, users].concat(), |_| {})
    }

    /// A bus that stops reading from a connection once `bytes` of its messages lie undelivered.
    pub fn with_quota(bytes: u32) -> Self {
        let limit = format!(r#"<limit name="max_incoming_bytes">{bytes}</limit>"#);
        Self::with_policy(&(limit + OPEN_POLICY), |_| {})
    }

    pub fn with_policy(policy: &str, adjust: impl FnOnce(&mut Command)) -> Self {
        let folder = tempfile::Builder::new()
            .permissions(PermissionsExt::from_mode(0o755))
            .tempdir()
            .unwrap();
        std::fs::create_dir(folder.path().join("kept")).unwrap();
        let config = folder.path().join("bus.conf");
        let address = format!("unix:path={}/bus", folder.path().display());
        let limit = r#"<limit name="max_replies_per_connection">5000</limit>"#;

        std::fs::write(&config, format!("<busconfig><listen>{address}</listen><auth>EXTERNAL</auth>{limit}{policy}</busconfig>")).unwrap();
        if is_broker() {
            return Self {
                process: broker::start(folder.path(), &config, adjust),
                address,
                folder,
            };
        }

        let mut command = Command::new("dbus-daemon");
        adjust(command.args(["--nofork", "--print-address", "--config-file"]).arg(config));

        let process = Process::start(&mut command);
        process.says(&address);
        Self { process, address, folder }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A command for which this bus is both the system bus and the session bus.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env("DBUS_SYSTEM_BUS_ADDRESS", &self.address)
            .env("DBUS_SESSION_BUS_ADDRESS", &self.address);
        command
            .env("LC_ALL", "C.UTF-8")
            .env("RUNTIME_DIRECTORY", self.folder.path())
            .env("STATE_DIRECTORY", self.file("kept"));
        for name in ["NOTIFY_SOCKET", "LCDBUS_ADDRESS", "LCDBUS_DISPLAY"] {
            command.env_remove(name);
        }
        command.current_dir(self.folder.path());
        command
    }

    pub fn configure(&self, config: impl AsRef<[u8]>) {
        std::fs::write(self.file("lcdbus.toml"), config).unwrap();
    }

    /// The daemon, on the emulated displays of the file that `configure` wrote.
    pub fn daemon(&self) -> Command {
        let mut command = self.command(program("lcdbusd"));
        command.args(["--address", &self.address, "--config", "lcdbus.toml", "--simulate"]);
        command
    }

    pub fn lcdctl(&self, arguments: &[&str]) -> Process {
        Process::start(self.command(program("lcdctl")).args(arguments))
    }

    /// Waits until `listener` has subscribed to a signal.
    #[track_caller]
    pub fn has_listener(&self, signal: &str, listener: &Process) {
        let call = "--full call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus.Debug.Stats GetAllMatchRules";
        eventually(|| {
            let rules = Process::start(self.command("busctl").args(call.split(' '))).succeeds();
            rules.contains(signal).then_some(()).ok_or_else(|| listener.errors())
        });
    }

    /// `busctl VERB` on the display `main`.
    pub fn busctl(&self, verb: &str, arguments: &[&str]) -> Process {
        let target = [
            "--address",
            &self.address,
            "--",
            verb,
            "io.lcdbus1",
            "/io/lcdbus1/main",
            "io.lcdbus1.Display",
        ];
        Process::start(self.command("busctl").args(target).args(arguments))
    }
}

/// One picture of the emulator's glass, as `--simulate` prints it.
#[derive(Clone, Debug)]
pub struct Frame {
    pub title: String,
    pub rows: Vec<String>,
    /// The shapes that are no letters.
    pub legend: Vec<String>,
}

impl Frame {
    /// The dots of a dot module, as rows of `#` and `.`.
    pub fn dots(&self) -> Vec<String> {
        let half = |row: &String, driven: char| {
            row.chars().map(|dots| if dots == driven || dots == '█' { '#' } else { '.' }).collect()
        };
        self.rows.iter().flat_map(|row| [half(row, '▀'), half(row, '▄')]).collect()
    }
}

pub struct Bench {
    pub daemon: Process,
    pub bus: Bus,
}

impl Bench {
    pub fn start(config: &str) -> Self {
        Self::on(Bus::start(), config)
    }

    /// One display, `main`.
    pub fn with(module: &str, settings: &str) -> Self {
        Self::start(&display("main", module, settings))
    }

    pub fn on(bus: Bus, config: &str) -> Self {
        bus.configure(config);
        let daemon = Process::start(&mut bus.daemon());
        daemon.says("Paste");
        Self { daemon, bus }
    }

    /// Ends the daemon with a signal, and starts another.
    pub fn restart(&mut self, signal: &str) {
        self.daemon.signal(signal).exit_code();
        self.daemon = Process::start(&mut self.bus.daemon());
        self.daemon.says("Paste");
    }

    /// Cuts the power, as far as the daemon can tell: only its kept settings are left.
    pub fn reboot(&mut self) {
        self.daemon.signal("KILL").exit_code();
        let _ = std::fs::remove_file(self.bus.file("state.json"));
        self.daemon = Process::start(&mut self.bus.daemon());
        self.daemon.says("Paste");
    }

    /// Runs `lcdctl` with these words, in which `_` stands for a space, and expects success.
    #[track_caller]
    pub fn lcdctl(&self, words: &str) -> String {
        let words: Vec<String> = words.split(' ').map(|word| word.replace('_', " ")).collect();
        self.bus.lcdctl(&words.iter().map(String::as_str).collect::<Vec<_>>()).succeeds()
    }

    /// Waits until the latest frame of a display passes `test`.
    #[track_caller]
    pub fn frame(&self, display: &str, test: impl Fn(&Frame) -> bool) -> Frame {
        eventually(|| {
            let output = self.daemon.output();
            assert!(!self.daemon.errors().contains("objects"), "{}", self.daemon.errors());
            let start = output.rfind(&format!("\n{display}: ")).ok_or("no frame yet")? + 1;
            let text = output[start..].split_once("\n\n").ok_or("half a frame")?.0;
            let frame = Frame {
                title: text.lines().next().unwrap().to_owned(),
                rows: text
                    .lines()
                    .filter_map(|line| Some(line.strip_prefix('│')?.strip_suffix('│')?.to_owned()))
                    .collect(),
                legend: text
                    .lines()
                    .skip_while(|line| !line.starts_with('└'))
                    .skip(1)
                    .map(str::to_owned)
                    .collect(),
            };
            if test(&frame) {
                Ok(frame)
            } else {
                Err(format!("the glass shows\n{text}\n{}", self.daemon.errors()))
            }
        })
    }

    /// Waits until the glass of `main` shows these rows, and nothing after them.
    #[track_caller]
    pub fn shows(&self, rows: &[&str]) -> Frame {
        self.frame("main", |frame| {
            frame
                .rows
                .iter()
                .enumerate()
                .all(|(index, row)| row.trim_end() == rows.get(index).unwrap_or(&"").trim_end())
        })
    }
}
