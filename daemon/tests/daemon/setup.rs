//! The questions of `--setup`, answered by a user who looks at the emulator's glass.

use std::collections::VecDeque;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_driver::catalogue::{self, MODULES};
use lcdbus_driver::wiring::{Line, Pin, Role};
use lcdbus_emulator::VirtualTime;
use lcdbus_testkit::rig::as_screenshot;
use lcdbusd::Emulated;
use lcdbusd::config::{self, DisplayConfig};
use lcdbusd::diagnose::Attempt;
use lcdbusd::setup::{Board, Dialogue, Draft, Host, Interview, Result, Stop, Terminal, Wish};
use tempfile::TempDir;

const BACKPACK: &str =
    "module = 'hd44780-20x4'\ni2c = { device = 'd', address = 0x3f, pinout = 'mjkdz' }";

/// Types its answers in turn. Whether a test is right, it sees for itself.
struct User {
    fitted: DisplayConfig,
    board: Arc<Emulated>,
    answers: VecDeque<&'static str>,
    heard: String,
}

impl User {
    fn sees_test(&self) -> bool {
        let question = self.heard.rsplit("\nTest ").next().unwrap();
        let number = question.split(',').next().unwrap().parse().unwrap();
        let picture = Attempt::as_configured(&self.fitted).picture(number).unwrap();
        as_screenshot(&self.board.board.glass()) == picture.screenshot()
            && self.board.light() != Some(0)
    }

    /// Such as `button 0`, which pulls the line of that key low.
    fn work_key(&self, moves: &str) {
        for step in moves.split(", ") {
            let (key, level) = step.split_once(' ').unwrap();
            let pin =
                Pin { role: Role::Key, key: key.to_owned(), chip: None, line: Line::Offset(0) };
            self.board.touch(&pin, level == "1");

            let clock = lcdbus_driver::devices::Hardware::clock(self.board.as_ref());
            clock.sleep_until(clock.nanos() + 1_000_000);
        }
    }
}

impl Terminal for User {
    fn print(&mut self, text: &str) {
        self.heard += text;
    }

    fn read_line(&mut self, _: Duration) -> Result<Option<String>> {
        if self.heard.ends_with("give up.\n") {
            let moves = self.answers.front().and_then(|answer| answer.strip_prefix("move "));
            if let Some(moves) = moves {
                self.work_key(moves);
                self.answers.pop_front();
            }
            return Ok(None);
        }

        if self.heard.ends_with("on a GPIO line? [y/N] ") && self.answers.front() != Some(&"Yes") {
            self.heard += "\n";
            return Ok(Some(String::new()));
        }

        let answer = match self.answers.pop_front().ok_or(Stop::EndOfInput)? {
            "until it is right" if self.sees_test() => "1",
            looking @ "until it is right" => {
                assert!(!self.heard.contains("What now?"), "{}", self.heard);
                self.answers.push_front(looking);
                "2"
            }
            moves if moves.starts_with("move ") => {
                self.work_key(&moves["move ".len()..]);
                ""
            }
            answer => answer,
        };
        self.heard += &format!("{answer}\n");
        Ok(Some(answer.to_owned()))
    }

    fn check_signals(&mut self) -> Result {
        Ok(())
    }
}

fn write(root: &Path, file: &str, text: &str) {
    let path = root.join(file);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// A Pi whose header has bus 7, if that is enabled. Bus 1 is for HDMI.
fn pi(has_i2c: bool) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    let write = |file, text| write(root.path(), file, text);
    write("sys/firmware/devicetree/base/model", "Raspberry Pi 5 Model B\0");
    write("sys/firmware/devicetree/base/__symbols__/i2c_arm", "/soc/i2c@74000\0");
    write("sys/firmware/devicetree/base/soc/i2c@74000/status", "okay");
    write("sys/class/i2c-dev/i2c-1/name", "107d508200.i2c\n");
    write("dev/spidev0.0", "");

    if has_i2c {
        write("sys/class/i2c-dev/i2c-7/device/name", "DesignWare\n");
        let node = root.path().join("sys/firmware/devicetree/base/soc/i2c@74000");
        symlink(node, root.path().join("sys/class/i2c-dev/i2c-7/device/of_node")).unwrap();
    }
    root
}

fn user(fitted: &str, answers: &[&'static str]) -> User {
    let text = if fitted.starts_with('#') {
        fitted.to_owned()
    } else {
        format!("[display.main]\n{fitted}")
    };
    let fitted = config::parse(text.as_bytes()).unwrap().remove(0);
    let model = Emulated::model(&fitted).unwrap();
    let board =
        Emulated::new(&fitted.panel, model, Arc::new(VirtualTime::default()), Duration::ZERO);
    User {
        fitted,
        board: Arc::new(board),
        answers: answers.iter().copied().collect(),
        heard: String::new(),
    }
}

fn with_interview<T>(root: &TempDir, user: &mut User, work: impl FnOnce(Interview) -> T) -> T {
    work(Interview {
        board: Board { root: root.path().to_owned() },
        hardware: user.board.clone(),
        dialogue: Dialogue(user),
        host: &mut Host::new(false),
        command: "setup".to_owned(),
        tests_shown: 0,
    })
}

fn run(root: &TempDir, user: &mut User, wish: Wish) -> Result<String> {
    with_interview(root, user, |interview| interview.run(wish))
}

#[track_caller]
fn file_from(root: &TempDir, mut user: User, wish: Wish) -> String {
    let text = run(root, &mut user, wish).unwrap_or_else(|stop| panic!("{stop:?}\n{}", user.heard));
    assert!(user.answers.is_empty(), "{}", user.heard);
    assert!(config::parse(text.as_bytes()).unwrap()[0].doubts.is_empty(), "{text}");
    text
}

fn wish(module: &str, wiring: &'static str) -> Wish {
    Wish { module: catalogue::find(module), wiring: Some(wiring) }
}

#[track_caller]
fn has_lines(text: &str, lines: &[&str]) {
    for wanted in lines {
        assert!(
            text.lines().any(|line| line.split("  #").next() == Some(wanted)),
            "no {wanted} in\n{text}"
        );
    }
}

#[test]
fn the_address_size_and_pinout_of_a_backpack_are_found_on_the_headers_bus() {
    let answers = ["", "", "", "2", "2", "3", "1", "2004", "until it is right", ""];
    let text = file_from(&pi(true), user(BACKPACK, &answers), Wish::default());
    has_lines(
        &text,
        &[
            "module = \"hd44780-20x4\"",
            "device = \"/dev/i2c-7\"",
            "address = 0x3f",
            "pinout = \"mjkdz\"",
        ],
    );
}

#[test]
fn an_oled_that_is_sold_as_another_is_found() {
    for module in ["sh1106-128x64", "ssd1306-128x32"] {
        let fitted = config::example(module, None).unwrap().replace("= 0x3c", "= 0x3d");
        let answers = ["y", "", "", "Yes", "", "until it is right", "no"];
        let text = file_from(&pi(true), user(&fitted, &answers), Wish::default());
        has_lines(&text, &[&format!("module = {module:?}"), "address = 0x3d", "rst = \"GPIO27\""]);
    }
}

#[test]
fn a_grove_and_its_light_are_found_with_enter_alone() {
    let fitted = "module = 'aip31068-16x2'\ni2c = { device = 'd', address = 0x3e }\nbacklight.address = 0x30";
    let answers = ["", "", "", "until it is right", ""];
    let text = file_from(&pi(true), user(fitted, &answers), Wish::default());

    has_lines(&text, &["module = \"aip31068-16x2\"", "[display.main.backlight]", "address = 0x30"]);
    assert!(!text.contains("0x62"), "{text}");
}

#[test]
fn a_picture_is_turned_and_mirrored_until_it_is_upright() {
    let fitted = "module = 'ssd1306-128x64'\ni2c = { device = 'd', address = 0x3c }";
    let text = |seen: &[&'static str]| {
        let answers = [&["y"], seen, &["1", ""]].concat();
        file_from(&pi(true), user(fitted, &answers), wish("ssd1306-128x64", "i2c"))
    };

    has_lines(&text(&["3", "4"]), &["rotate = 180", "mirrors = \"y\""]);
    assert!(!text(&["3", "3"]).contains("rotate"));
}

#[test]
fn every_module_is_set_up_on_each_wiring_of_its_examples() {
    for module in MODULES {
        for wiring in config::wirings_of(module) {
            let example = config::example(module.name, Some(wiring)).unwrap();
            let go_on = if matches!(wiring, "gpio" | "spi") { "1" } else { "y" };
            let user = user(&example, &[go_on, "until it is right", ""]);
            let fitted = user.fitted.panel.module;

            let text = file_from(&pi(true), user, wish(module.name, wiring));
            assert_eq!(config::parse(text.as_bytes()).unwrap()[0].panel.module, fitted, "{text}");
        }
    }
}

#[test]
fn nothing_is_written_or_driven_until_the_user_agrees() {
    let mut on_i2c = user(BACKPACK, &["n", "1", "no", "5"]);
    assert!(matches!(run(&pi(true), &mut on_i2c, Wish::default()), Err(Stop::Paused(_))));
    assert!(on_i2c.heard.contains("Something answers at 0x3f on /dev/i2c-7"), "{}", on_i2c.heard);
    assert_eq!(on_i2c.board.board.tally().line_operations, 0);

    let mut on_gpio = user(&config::example("AGM2004A-802", None).unwrap(), &["", "3"]);
    let Err(Stop::Paused(task)) = run(&pi(true), &mut on_gpio, wish("AGM2004A-802", "gpio")) else {
        panic!("{}", on_gpio.heard)
    };
    assert!(task.ends_with("setup AGM2004A-802 gpio"), "{task}");
    for said in ["RS                          GPIO25 (pin 22)", "Tie R/W to ground", "transistor"] {
        assert!(on_gpio.heard.contains(said), "{}", on_gpio.heard);
    }
    assert_eq!(on_gpio.board.board.tally().line_operations, 0);
}

#[test]
fn other_lines_can_be_named_and_a_bad_set_is_asked_for_again() {
    let fitted = "module = 'hd44780-16x2'\ngpio = { rs = 'GPIO7', e = 'GPIO8', data = ['GPIO5', 'GPIO6', 'GPIO12', 'GPIO24'] }";
    let twice = ["2", "gpio7", "gpio7", "", "", "", "", "", "none"];
    let good = ["2", "7", "gpio7", "pin 24", "", "", "", "GPIO24", "none", ""];
    let answers = [&twice[..], &good, &["1", "until it is right", ""]].concat();

    let text = file_from(&pi(true), user(fitted, &answers), wish("hd44780-16x2", "gpio"));
    has_lines(
        &text,
        &["rs = \"GPIO7\"", "e = \"GPIO8\"", r#"data = ["GPIO5", "GPIO6", "GPIO12", "GPIO24"]"#],
    );
    assert!(!text.contains("backlight"), "{text}");
}

#[test]
fn a_5_volt_module_with_its_read_line_wired_is_read_only_behind_a_shifter() {
    let example = config::example("AGM2004A-802", None).unwrap();
    let fitted = example.replace("rs = ", "rw = 'GPIO24'\nrs = ");

    for (has_shifter, is_read) in [("", false), ("y", true)] {
        let lines = ["2", "", "", "", "", "", "", "", "GPIO24", has_shifter];
        let mut user = user(&fitted, &[&lines[..], &["1", "until it is right", ""]].concat());
        let text = run(&pi(true), &mut user, wish("AGM2004A-802", "gpio")).unwrap();

        has_lines(&text, &["rw = \"GPIO24\""]);
        assert!(!text.contains("Tie R/W"), "{text}");
        assert_eq!(user.board.board.tally().status_reads > 0, is_read, "{}", user.heard);
    }
}

#[test]
fn a_button_and_the_direction_and_detents_of_a_dial_are_learnt() {
    let learn = |keys: &[&'static str]| {
        let answers = [&["y", "until it is right"], keys, &[""]].concat();
        file_from(&pi(true), user(BACKPACK, &answers), wish("hd44780-20x4", "i2c"))
    };

    let button = r#"button = { line = "GPIO26", active-low = true, role = "cycle", press = "next-page", long = "menu" }"#;
    has_lines(&learn(&["2", "", "move button 0"]), &[button]);

    let whole =
        learn(&["2", "", "move button 0", "3", "GPIO26", "", "", "move A 0, B 0, A 1, B 1"]);
    assert!(whole.contains(r#"dial = { a = "GPIO19", b = "GPIO22", left"#), "{whole}");
    assert!(whole.contains(r#"role = "enter", press = "menu""#), "{whole}");
    let half = learn(&["3", "", "", "move B 0, A 0"]);
    assert!(half.contains(r#"dial = { a = "GPIO19", b = "GPIO26", transitions = 2,"#), "{half}");
}

#[test]
fn a_bus_that_is_off_gets_exact_steps_and_a_power_chips_bus_is_not_offered() {
    let mut on_pi = user(BACKPACK, &["1"]);
    let Err(Stop::Paused(task)) = run(&pi(false), &mut on_pi, Wish::default()) else { panic!() };
    assert!(task.contains("dtparam=i2c_arm=on"), "{task}");

    let other = tempfile::tempdir().unwrap();
    write(other.path(), "sys/class/i2c-dev/i2c-0/device/0-001b/name", "rk808\n");
    write(other.path(), "sys/class/i2c-dev/i2c-2/name", "DesignWare HDMI\n");
    write(other.path(), "sys/class/i2c-dev/i2c-3/name", "rk3x-i2c\n");
    let answers = ["I2C", "", "y", "", "2", "until it is right", ""];
    has_lines(
        &file_from(&other, user(BACKPACK, &answers), Wish::default()),
        &["device = \"/dev/i2c-3\""],
    );
}

#[test]
fn with_yes_the_address_is_found_and_no_data_is_sent() {
    for (fitted, found) in [("0x3f", "0x3f"), ("0x23", "0x27")] {
        let mut user = user(&BACKPACK.replace("0x3f", fitted), &[]);
        let draft = Draft::new(catalogue::find("hd44780-20x4").unwrap(), "i2c");
        let text =
            with_interview(&pi(true), &mut user, |interview| interview.run_unattended(draft))
                .unwrap();

        has_lines(&text, &["device = \"/dev/i2c-7\"", &format!("address = {found}")]);
        assert_eq!(user.board.board.tally().line_operations, 0);
    }
}
