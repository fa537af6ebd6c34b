//! Everything that happens by itself, on a paused clock with the display's real task.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::base::{Result, Time};
use lcdbus_content::scene::{Content, KeyEvent, Scene};
use lcdbus_emulator::VirtualTime;
use lcdbus_testkit::stage::{options, user};
use lcdbus_testkit::wirings;
use lcdbusd::{Display, DisplayEvent, Emulated, Listener, Timeline};
use tokio::time::{Instant, sleep, timeout_at};

struct Panel(Arc<Display>, Instant);

impl Panel {
    fn start(settings: &str) -> Self {
        let config = Arc::new(wirings::parse(&(wirings::usual("hd44780-8x2") + settings)));
        let display =
            Display::new(config, Arc::default(), None, Timeline::default(), Arc::default());
        tokio::spawn(display.clone().run());
        Self(display, Instant::now())
    }

    fn call<T>(&self, call: impl FnOnce(&mut Scene, Time) -> Result<T>) -> T {
        self.0.change(call).unwrap()
    }

    fn text(&self, region: &str, text: &str) {
        self.call(|scene, now| scene.set(&user(1), vec![(region, Content::text(text)?)], now));
    }

    fn put(&self, name: &str, row: u32, words: &str) {
        self.call(|scene, now| {
            scene.define_region(&user(1), name, [0, row, 8, 1], &options(words), now)
        });
        self.text(name, name);
    }

    fn page(&self, name: &str, words: &str) {
        self.call(|scene, _| scene.define_page(&user(1), name, &options(words)));
        self.put(name, 0, &format!("page={name}"));
    }

    fn message(&self, text: &str, milliseconds: u32, words: &str) -> u32 {
        self.call(|scene, now| {
            scene.show_message(&user(1), text, milliseconds, &options(words), now)
        })
    }

    /// Listens to the first key, on emulated lines.
    fn listen(&self) -> Arc<Emulated> {
        let config = self.0.config();
        let hardware = Arc::new(Emulated::new(
            &config.panel,
            Emulated::model(&config).unwrap(),
            Arc::new(VirtualTime::default()),
            Duration::ZERO,
        ));
        let listener = Listener::open_all(&config, hardware.as_ref()).unwrap().remove(0);
        tokio::spawn(listener.run(self.0.clone(), hardware.clone()));
        hardware
    }

    /// Each new picture up to the millisecond `end`, as its time and its words.
    async fn until(&self, end: u64) -> Vec<String> {
        let mut showing = self.0.showing.subscribe();
        let mut seen = Vec::new();
        while timeout_at(self.1 + Duration::from_millis(end), showing.changed()).await.is_ok() {
            let words = showing.borrow().lines.join(" ");
            seen.push(format!(
                "{} {}",
                self.1.elapsed().as_millis(),
                words.split_whitespace().collect::<Vec<_>>().join(" ")
            ));
        }
        seen
    }
}

#[tokio::test(start_paused = true)]
async fn content_expires_unless_it_is_written_again() {
    let panel = Panel::start("");
    panel.put("alive", 0, "ttl-ms=1000");
    assert_eq!(panel.until(600).await, ["0 alive"]);
    panel.text("alive", "alive");
    assert_eq!(panel.until(9000).await, ["1600 "]);
}

#[tokio::test(start_paused = true)]
async fn a_region_blinks_on_though_it_is_rewritten() {
    let panel = Panel::start("");
    panel.put("lamp", 0, "blink=true");
    assert_eq!(panel.until(400).await, ["0 lamp"]);
    panel.text("lamp", "lamp");
    assert_eq!(panel.until(1600).await, ["500 ", "1000 lamp", "1500 "]);
}

#[tokio::test(start_paused = true)]
async fn pages_with_content_and_the_top_priority_take_turns() {
    let panel = Panel::start("page.main.dwell-ms = 1000\npage.empty = {}");
    panel.text("line0", "main");
    panel.put("bar", 1, "page=*");
    panel.page("two", "dwell-ms=2000");
    panel.page("low", "priority=-1 dwell-ms=500");
    assert_eq!(panel.until(3500).await, ["0 main bar", "1000 two bar", "3000 main bar"]);
    panel.call(|scene, now| scene.show_page("low", now));
    assert_eq!(panel.until(4500).await, ["3500 low bar", "4000 main bar"]);
    panel.page("urgent", "priority=1");
    assert_eq!(panel.until(60_000).await, ["4500 urgent bar"]);
    panel.call(|scene, _| scene.remove_page(&user(1), "urgent"));
    assert_eq!(panel.until(60_500).await, ["60000 main bar"]);
}

#[tokio::test(start_paused = true)]
async fn the_time_that_a_page_has_had_alone_counts_towards_its_turn() {
    for (comes_at, shows_at) in [(400, "1000 new"), (3000, "3000 new")] {
        let panel = Panel::start("");
        panel.page("old", "dwell-ms=1000");
        assert_eq!(panel.until(comes_at).await, ["0 old"]);
        panel.page("new", "");
        assert_eq!(panel.until(4000).await, [shows_at]);
    }
}

#[tokio::test(start_paused = true)]
async fn messages_queue_and_their_time_runs_only_while_they_show() {
    let panel = Panel::start("");
    panel.text("line0", "under");
    panel.message("first", 1000, "");
    panel.message("second", 500, "");
    assert_eq!(panel.until(400).await, ["0 first"]);
    let urgent = panel.message("urgent", 0, "priority=1");
    assert_eq!(panel.until(10_000).await, ["400 urgent"]);
    panel.call(|scene, now| scene.close_message(&user(1), urgent, now));
    assert_eq!(panel.until(20_000).await, ["10000 first", "10600 second", "11100 under"]);
}

#[tokio::test(start_paused = true)]
async fn a_long_message_pages_through_and_the_page_under_it_keeps_its_turn() {
    let panel = Panel::start("");
    panel.page("one", "dwell-ms=1000");
    panel.page("two", "dwell-ms=1000");
    assert_eq!(panel.until(600).await, ["0 one"]);
    panel.message("alpha beta gamma delta epsilon", 9000, "");
    assert_eq!(
        panel.until(10_500).await,
        ["600 alpha beta", "3600 gamma delta", "6600 epsilon", "9600 one", "10000 two"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_flood_is_capped_but_a_change_after_a_pause_goes_out_at_once() {
    let panel = Panel::start("max-frames-per-second = 10");
    let flood = async {
        for count in 0..1000 {
            panel.text("line0", &count.to_string());
            sleep(Duration::from_millis(1)).await;
        }
    };

    let (seen, ()) = tokio::join!(panel.until(5000), flood);
    assert!((10..=15).contains(&seen.len()) && seen.last().unwrap().ends_with(" 999"), "{seen:?}");
    panel.text("line0", "now");
    assert_eq!(panel.until(6000).await, ["5000 now"]);
}

#[tokio::test(start_paused = true)]
async fn hello_shows_until_a_client_writes() {
    let panel = Panel::start("hello = 'Hello'");
    panel.call(|scene, now| scene.define_region(&user(1), "r", [0, 0, 1, 1], &options(""), now));
    assert_eq!(panel.until(60_000).await, ["0 Hello"]);
    panel.text("line1", "text");
    assert_eq!(panel.until(61_000).await, ["60000 text"]);
}

const IDLE: &str = "backlight = { pwm = 'p/0', level = 80, idle-seconds = 10, idle-level = 5 }\n";

#[tokio::test(start_paused = true)]
async fn the_backlight_dims_under_a_ticking_clock_and_wakes_for_a_message() {
    let panel = Panel::start(IDLE);
    let mut levels = Vec::new();
    for second in 0..30 {
        panel.text("line0", &second.to_string());
        if second == 15 {
            panel.message("wake", 2000, "");
        }
        panel.0.refresh();
        levels.push(panel.0.update().backlight);
        sleep(Duration::from_secs(1)).await;
    }
    assert_eq!(levels, [vec![80; 10], vec![5; 5], vec![80; 12], vec![5; 3]].concat());
}

const NIGHT: &str =
    "backlight = { pwm = 'p/0', level = 80, night = '00:00-24:00', night-level = 3 }\n";

impl Panel {
    /// The light after so many more seconds, with the reason if it is down.
    async fn light_after(&self, seconds: u64) -> (u8, &'static str) {
        sleep(Duration::from_secs(seconds) + Duration::from_millis(1)).await;
        let showing = self.0.showing.borrow();
        (showing.light, showing.dimmed)
    }
}

#[tokio::test(start_paused = true)]
async fn a_panel_that_starts_at_night_is_dark_until_dawn() {
    let panel = Panel::start(&format!("{NIGHT}hello = 'Hello'"));
    assert_eq!(panel.0.update().backlight, 3);
    panel.text("line0", "news");
    panel.call(|scene, now| scene.levels.set_backlight(90, now));
    assert_eq!(panel.light_after(1).await, (3, "night"));

    panel.0.set_night(false);
    assert_eq!(panel.light_after(0).await, (90, ""));
}

#[tokio::test(start_paused = true)]
async fn at_night_a_message_has_light_for_half_a_minute_from_its_start() {
    let panel = Panel::start(NIGHT);
    panel.message("first", 60_000, "");
    panel.message("second", 0, "");

    for (seconds, light) in [(29, 80), (2, 3), (30, 80), (28, 80), (2, 3), (3600, 3)] {
        assert_eq!(panel.light_after(seconds).await.0, light, "at {:?}", panel.1.elapsed());
    }
}

#[tokio::test(start_paused = true)]
async fn at_night_a_key_only_wakes_the_light_and_for_the_idle_time() {
    let light = NIGHT.replace("level = 80", "level = 80, idle-seconds = 10, idle-level = 20");
    let panel = Panel::start(&format!("{light}keys.ok = {{ line = 20, press = 'dismiss' }}"));
    panel.message("alert", 0, "");
    assert_eq!(panel.light_after(60).await, (3, "night"));

    panel.0.work_key("ok", KeyEvent::Press);
    assert_eq!(panel.light_after(9).await, (80, ""));
    assert_eq!(panel.0.now_showing().lines.concat().trim(), "alert");

    panel.0.work_key("ok", KeyEvent::Press);
    assert_eq!(panel.light_after(11).await, (3, "night"));
    panel.0.set_night(false);
    assert_eq!(panel.light_after(0).await, (20, "idle"));
}

#[tokio::test(start_paused = true)]
async fn goodbye_does_not_light_up_the_night() {
    let light = NIGHT.replace("level = 80", "goodbye-level = 50");
    let panel = Panel::start(&format!("{light}goodbye = 'Bye'"));
    assert_eq!(panel.0.farewell().backlight, 3);
    panel.0.set_night(false);
    assert_eq!(panel.0.farewell().backlight, 50);
}

fn heard(events: &mut tokio::sync::broadcast::Receiver<DisplayEvent>) -> Vec<&'static str> {
    let name = |event| match event {
        DisplayEvent::Key(_, event) => event.name(),
        DisplayEvent::Menu(event) => event.kind.name(),
        DisplayEvent::MessageClosed(_, ending) => ending.name(),
    };
    std::iter::from_fn(|| events.try_recv().ok()).map(name).collect()
}

#[tokio::test(start_paused = true)]
async fn the_press_that_wakes_the_backlight_does_nothing_else() {
    let panel = Panel::start(&format!(
        "{IDLE}keys.next = {{ line = 20, active-low = true, press = 'next-page', long = 'dismiss' }}"
    ));
    let config = panel.0.config();
    let hardware = panel.listen();
    let mut keys = panel.0.events.subscribe();

    let mut press = async |milliseconds| {
        for (high, wait) in [(false, milliseconds), (true, 100)] {
            hardware.touch(&config.keys[0].pins[0], high);
            // A paused clock jumps to the next timer before the edge is seen, so one comes soon.
            sleep(Duration::from_millis(1)).await;
            sleep(Duration::from_millis(wait)).await;
        }
        let events = heard(&mut keys);
        panel.0.refresh();
        (
            panel.0.update().backlight,
            panel.0.now_showing().lines.concat().trim().to_owned(),
            events.join(" "),
        )
    };

    panel.text("line0", "main");
    panel.page("menu", "priority=-1");
    sleep(Duration::from_secs(11)).await;
    assert_eq!(press(2000).await, (80, "main".into(), String::new()));
    assert_eq!(press(100).await, (80, "menu".into(), "press release".into()));
    panel.message("alert", 0, "");
    assert_eq!(press(2000).await, (80, "menu".into(), "press long dismissed release".into()));
}

#[tokio::test(start_paused = true)]
async fn a_burst_that_overflows_the_queue_of_edges_leaves_the_button_right() {
    for (edges, expected) in [(41, "press long"), (40, "")] {
        let panel = Panel::start("keys.ok = { line = 20, active-low = true }");
        let config = panel.0.config();
        let hardware = panel.listen();
        let mut keys = panel.0.events.subscribe();
        for edge in 0..edges {
            hardware.touch(&config.keys[0].pins[0], edge % 2 == 1);
        }
        sleep(Duration::from_millis(1)).await;
        sleep(Duration::from_secs(5)).await;
        let events = heard(&mut keys);
        assert_eq!(events.join(" "), expected);
    }
}

#[tokio::test(start_paused = true)]
async fn a_write_that_changes_nothing_costs_no_frame_and_no_save() {
    let config = wirings::parse(&wirings::usual("AGM2004A-802"));
    let unsaved = Arc::new(tokio::sync::Notify::new());
    let display =
        Display::new(Arc::new(config), Arc::default(), None, Default::default(), unsaved.clone());
    let costs = async |region: &str, text: &str| {
        let before = display.update().serial;
        let contents = vec![(region, Content::text(text).unwrap())];
        display.change(|scene, now| scene.set(&user(0), contents, now)).unwrap();
        let is_saved =
            tokio::time::timeout(Duration::from_secs(1), unsaved.notified()).await.is_ok();
        assert_eq!(display.update().serial != before, is_saved);
        is_saved
    };

    assert!(costs("line0", "a").await);
    assert!(!costs("line0", "a").await);
    assert!(costs("line1", "b").await);
    assert!(!costs("line0", "a").await);
    // The same text must come back on top of what has covered it.
    assert!(costs("screen", "c").await);
    assert!(costs("line0", "a").await);
}
