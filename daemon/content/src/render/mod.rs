//! Turns a scene into a frame. There is no I/O here: the time is an argument, and the result
//! says when it goes out of date.

mod big;
mod cells;
mod dots;
mod figures;
mod layout;
mod menu;
mod meters;
mod notice;
mod paint;
mod ruler;
mod scroll;
mod slots;
mod tabs;
mod texts;
mod token;
mod transcript;
mod typeset;
mod words;

pub use ruler::Ruler;

use std::sync::Arc;

use lcdbus_frame::{Bitmap, Frame, Shape};

use crate::base::{Time, UNKNOWN_USER, User};
use crate::font::Fallback;
use crate::geometry::{Geometry, Kind};
use crate::menu::view::Audience;
use crate::scene::{Scene, Text};
use cells::CellSurface;
use dots::DotSurface;
use notice::Notice;
use paint::{Painter, Surface};
use scroll::Scrolling;

#[derive(Clone, Debug)]
pub struct Picture {
    /// What the panel gets. The other fields may be told to any client, so they leave a secret out.
    pub frame: Arc<Frame>,
    public_frame: Arc<Frame>,
    /// The text on each row.
    pub lines: Vec<String>,
    /// When blinking, scrolling or paging next changes it.
    pub next_change: Option<Time>,
    geometry: Geometry,
    /// All layers of a dot module together, the right way up.
    composed: Bitmap,
}

impl Picture {
    fn new(geometry: Geometry, frame: Frame, lines: Vec<String>) -> Self {
        let frame = Arc::new(frame);
        Self {
            public_frame: frame.clone(),
            frame,
            lines,
            next_change: None,
            geometry,
            composed: Bitmap::default(),
        }
    }

    /// Whether clients can tell the two apart.
    pub fn looks_like(&self, other: &Self) -> bool {
        self.public_frame == other.public_frame
    }

    pub fn screenshot(&self) -> Bitmap {
        match self.geometry.kind {
            Kind::Cells(rom) => cells::screenshot(self.geometry, rom, &self.public_frame),
            Kind::Dots { .. } => self.composed.clone(),
        }
    }
}

pub struct Renderer {
    fallback: Arc<dyn Fallback>,
    /// The shapes that had slots in the latest picture.
    granted: Vec<Shape>,
    scrolling: Scrolling,
}

/// The way round which a picture moves, in dots to the right and down.
const SHIFTS: [(usize, usize); 4] = [(0, 0), (1, 0), (1, 1), (0, 1)];

/// Where the picture is at `now`, and when it next moves.
fn shift(every: Time, now: Time) -> ((usize, usize), Time) {
    let step = now.as_secs() / every.as_secs().max(1);
    (SHIFTS[step as usize % SHIFTS.len()], Time::from_secs((step + 1) * every.as_secs()))
}

impl Renderer {
    pub fn new(fallback: Arc<dyn Fallback>) -> Self {
        Self { fallback, granted: Vec::new(), scrolling: Scrolling::default() }
    }

    /// `scene` must have been advanced to `now`.
    pub fn render(&mut self, scene: &Scene, now: Time) -> Picture {
        let message = scene.messages.showing();
        let notice =
            message.map(|message| &message.text).or(scene.hello.as_ref()).map(|text| Notice {
                text,
                glyphs: scene.glyphs.of(message.map_or(UNKNOWN_USER, |message| message.writer)),
                message,
            });

        let shows_menu = scene.menu.is_open() && message.is_none();
        let paint = |painter: &mut Painter, audience| match &notice {
            _ if shows_menu => menu::paint(painter, scene, audience),
            Some(notice) => painter.notice(notice),
            None => painter.regions(scene),
        };

        let mut picture =
            self.draw(scene.geometry, now, &|painter| paint(painter, Audience::Panel));
        if shows_menu && scene.menu.is_editing_secret() {
            let granted = std::mem::take(&mut self.granted);
            let public = self.draw(scene.geometry, now, &|painter| paint(painter, Audience::Bus));
            self.granted = granted;
            picture = Picture { frame: picture.frame, next_change: picture.next_change, ..public };
        }

        self.scrolling.forget_unseen();
        picture
    }

    /// Just `text`, centred, with the glyphs of `writer`.
    pub fn render_notice(&mut self, scene: &Scene, text: &str, writer: User) -> Picture {
        let text = &Text::accepted(text);
        let notice = Notice { text, glyphs: scene.glyphs.of(writer), message: None };
        self.draw(scene.geometry, Time::ZERO, &|painter| painter.notice(&notice))
    }

    fn draw(&mut self, geometry: Geometry, now: Time, paint: &dyn Fn(&mut Painter)) -> Picture {
        let mut paint_on = |surface: &mut dyn Surface| {
            let scrolling = &mut self.scrolling;
            let mut painter = Painter { surface, scrolling, geometry, now, next_change: None };
            paint(&mut painter);
            painter.next_change
        };

        match geometry.kind {
            Kind::Dots { text_layer, shift_every, .. } => {
                let mut surface = DotSurface::new(geometry, text_layer, self.fallback.clone());
                let painted = paint_on(&mut surface);
                let (offset, shifts_at) = shift_every.map(|every| shift(every, now)).unzip();
                let next_change = painted.into_iter().chain(shifts_at).min();
                Picture { next_change, ..surface.finish(offset.unwrap_or_default()) }
            }
            Kind::Cells(rom) => {
                let mut surface = CellSurface::new(geometry, rom, None);
                let mut next_change = paint_on(&mut surface);
                let demand = surface.demand();
                if let Some(shapes) = demand.in_full() {
                    self.granted = shapes;
                } else {
                    // Stand-ins can be longer than what they stand for, so all is laid out anew.
                    let grant = demand.share(&self.granted);
                    self.granted.clone_from(&grant.shapes);
                    surface = CellSurface::new(geometry, rom, Some(grant));
                    next_change = paint_on(&mut surface);
                }
                Picture { next_change, ..surface.finish() }
            }
        }
    }
}
