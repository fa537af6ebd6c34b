//! The protocol and its drawings, with no sockets and no daemon.

mod charsets;
mod drawing;
mod fuzz;
mod keys;
mod menus;
mod replies;

use std::rc::Rc;
use std::time::Duration;

use unicode_segmentation::UnicodeSegmentation;

use crate::draw;
use crate::model::Serial;
use crate::panel::Panel;
use crate::protocol::{Charset, Server};

fn cells(columns: i64, rows: i64) -> Panel {
    let keys = [("ok", "enter"), ("esc", "back"), ("F1", "none"), ("dial", "dial")];
    Panel {
        columns,
        rows,
        cell_width: 5,
        cell_height: 8,
        scale: 1,
        clients_set_light: true,
        keys: keys.map(|(key, role)| (key.to_owned(), role.to_owned())).into(),
        ..Panel::default()
    }
}

struct Fixture {
    server: Server,
    now: Duration,
}

impl Fixture {
    fn new(panel: Panel) -> Self {
        Self { server: Server::new(panel, Charset::default()), now: Duration::ZERO }
    }

    /// One that has said hello.
    fn client(&mut self) -> Serial {
        let client = self.server.connect(Rc::default()).unwrap();
        self.say(client, "hello");
        client
    }

    fn heard_bytes(&mut self, client: Serial) -> Vec<u8> {
        let outbox = self.server.outbox(client).unwrap();
        let bytes = outbox.waiting().to_vec();
        outbox.mark_sent(bytes.len());
        bytes
    }

    /// What it has been sent since the last look, with commas for line breaks and no reasons.
    fn heard(&mut self, client: Serial) -> String {
        let text = String::from_utf8(self.heard_bytes(client)).unwrap();
        let lines = text.lines().map(|line| if line.starts_with("huh? ") { "huh" } else { line });
        lines.collect::<Vec<_>>().join(",")
    }

    fn say(&mut self, client: Serial, lines: &str) -> String {
        self.server.receive(client, format!("{lines}\n").as_bytes(), self.now);
        self.heard(client)
    }

    /// Shows the first screen that has a turn.
    fn show(&mut self) {
        let screen = self.server.turns().first().map(|turn| turn.screen);
        self.server.set_view(screen, self.now);
    }

    fn drawn(&mut self, frame: u32) -> (draw::Drawing, Option<i64>) {
        let screen = self.server.turns()[0].screen;
        draw::draw(self.server.screen(screen).unwrap(), &self.server.panel, frame)
    }
}

/// The rows of a drawing's text, as they show where each letter takes one cell.
fn laid_out(text: &str) -> Vec<String> {
    let row = |line: &str| {
        let mut cells: Vec<&str> = Vec::new();
        for (column, part) in line.split('\t').enumerate().filter(|(_, part)| !part.is_empty()) {
            assert!(cells.len() <= column, "a part runs into the next in {line:?}");
            cells.resize(column, " ");
            cells.extend(part.graphemes(true));
        }

        let columns = line.matches('\t').count();
        assert!(cells.len() <= columns, "{line:?} is too long");
        cells.resize(columns, " ");
        cells.concat()
    };
    text.lines().map(row).collect()
}
