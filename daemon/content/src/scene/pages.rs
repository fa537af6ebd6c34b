//! Pages, and which of them has its turn.

use std::collections::HashSet;
use std::time::Duration;

use lcdbus_contract::limits::{DEFAULT_DWELL, MAX_PAGES, MIN_DWELL_MS};
use lcdbus_contract::{Choice, Lighting, PAGE_OPTIONS};

use crate::base::error::{CallError, ErrorKind, Result, check_allowance, check_name};
use crate::base::options::{self, Reader, without_flag};
use crate::base::{Caller, Options, Quoted, ROOT, Time, User, Value};

pub const MAIN_PAGE: &str = "main";
pub const EVERY_PAGE: &str = "*";

#[derive(Clone, Debug)]
pub struct Page {
    pub name: String,
    /// `None` for `main` and the pages of the configuration.
    pub owner: Option<User>,
    pub connection: Option<String>,
    priority: i64,
    dwell: Duration,
    lighting: Lighting,
    /// It keeps the display lit, and a key can dismiss it.
    is_alarm: bool,
    /// It does not show until it has been empty.
    pub is_dismissed: bool,
}

fn is_alarm_by_default(lighting: Lighting) -> bool {
    matches!(lighting, Lighting::Blink | Lighting::Flash)
}

impl Page {
    fn new(name: &str, options: &Options, caller: Option<&Caller>) -> Result<Self> {
        check_name("page", name)?;
        if name == EVERY_PAGE {
            return Err(
                ErrorKind::InvalidArgs.because("\"*\" stands for every page; choose another name")
            );
        }

        let options = Reader::new(options, &PAGE_OPTIONS)?;
        let bound = options.flag("bound")?;
        let lighting = options.choice("backlight")?.unwrap_or_default();
        Ok(Self {
            name: name.to_owned(),
            owner: caller.map(Caller::known_user).transpose()?,
            connection: if bound { caller.map(|caller| caller.connection.clone()) } else { None },
            priority: options.integer("priority")?,
            dwell: options.milliseconds("dwell-ms", MIN_DWELL_MS)?.unwrap_or(DEFAULT_DWELL),
            lighting,
            is_alarm: options.flag_or("alarm", is_alarm_by_default(lighting))?,
            is_dismissed: false,
        })
    }

    /// Finds what any display would refuse.
    pub fn check(name: &str, options: &Options) -> Result {
        Self::new(name, options, None).map(drop)
    }

    pub fn options(&self) -> Options {
        options::collect([
            ("priority", Value::Integer(self.priority)),
            ("dwell-ms", Value::Integer(self.dwell.as_millis() as i64)),
            ("bound", Value::Flag(self.connection.is_some())),
            ("backlight", self.lighting.value()),
            ("alarm", Value::Flag(self.is_alarm)),
        ])
    }

    /// Leaves `alarm` out at its default, so that a daemon without that option can read the rest.
    pub(super) fn saved_options(&self) -> Options {
        let mut options = self.options();
        if self.is_alarm == is_alarm_by_default(self.lighting) {
            options.remove("alarm");
        }
        options
    }

    fn wants_turn(&self, filled: &HashSet<&str>) -> bool {
        !self.is_dismissed && filled.contains(self.name.as_str())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    /// No page has had content yet, or none has now.
    Vacant,
    /// It goes on past that time for as long as no other page wants the display.
    Until(Time),
    /// Shown on request, whatever its priority.
    HeldUntil(Time),
}

pub struct Pages {
    /// In the order of their turns. `main` is the first.
    pages: Vec<Page>,
    current: String,
    turn: Turn,
    covered_since: Option<Time>,
}

fn unknown(name: &str) -> CallError {
    ErrorKind::UnknownPage
        .because(format!("there is no page {}; use main, or define it first", Quoted(name)))
}

impl Default for Pages {
    fn default() -> Self {
        let main = Page {
            name: MAIN_PAGE.to_owned(),
            owner: None,
            connection: None,
            priority: 0,
            dwell: DEFAULT_DWELL,
            lighting: Lighting::On,
            is_alarm: false,
            is_dismissed: false,
        };

        Self {
            pages: vec![main],
            current: MAIN_PAGE.to_owned(),
            turn: Turn::Vacant,
            covered_since: None,
        }
    }
}

impl Pages {
    pub fn current(&self) -> &str {
        &self.current
    }

    /// The current page, unless it is dismissed: `main` is current whenever no page has a turn.
    pub(super) fn on_view(&self) -> Option<&Page> {
        self.pages.iter().find(|page| page.name == self.current && !page.is_dismissed)
    }

    pub(super) fn lighting(&self) -> Lighting {
        self.on_view().map_or(Lighting::On, |page| page.lighting)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Page> {
        self.pages.iter()
    }

    fn position(&self, name: &str) -> Result<usize> {
        self.pages.iter().position(|page| page.name == name).ok_or_else(|| unknown(name))
    }

    pub(super) fn check_exists(&self, name: &str) -> Result {
        if name == EVERY_PAGE { Ok(()) } else { self.position(name).map(drop) }
    }

    fn check_owner(&self, index: usize, user: Option<User>) -> Result {
        let Page { name, owner, .. } = &self.pages[index];
        if *owner == user {
            return Ok(());
        }
        let whose = owner.map_or("the configuration".to_owned(), |owner| format!("user {owner}"));
        Err(ErrorKind::AccessDenied.because(format!(
            "page {} belongs to {whose}; put regions on it as it is, or define another",
            Quoted(name)
        )))
    }

    /// Refuses a name that any page has, but for one that is bound to the caller's connection.
    fn check_free(&self, caller: &Caller, name: &str) -> Result {
        let is_callers = |page: &Page| page.connection.as_ref() == Some(&caller.connection);
        if self.pages.iter().all(|page| page.name != name || is_callers(page)) {
            return Ok(());
        }
        Err(ErrorKind::AccessDenied.because(format!(
            "page {} exists, and is not bound to this connection; choose another name",
            Quoted(name)
        )))
    }

    /// A client's definition, which may have the option `exclusive`.
    pub(super) fn define_for(&mut self, caller: &Caller, name: &str, options: &Options) -> Result {
        let (is_exclusive, options) = without_flag(options, "exclusive")?;
        if is_exclusive {
            self.check_free(caller, name)?;
        }
        self.define(Some(caller), name, &options)
    }

    /// The configuration defines pages with no `caller`.
    pub(super) fn define(
        &mut self,
        caller: Option<&Caller>,
        name: &str,
        options: &Options,
    ) -> Result {
        let page = Page::new(name, options, caller)?;
        if let Ok(index) = self.position(name) {
            self.check_owner(index, page.owner)?;
            if let (Turn::Until(end), true) = (&mut self.turn, self.current == name) {
                *end = (*end + page.dwell).saturating_sub(self.pages[index].dwell);
            }
            let is_dismissed = self.pages[index].is_dismissed;
            self.pages[index] = Page { is_dismissed, ..page };
        } else {
            check_allowance(
                "pages",
                self.pages.iter().filter(|other| other.owner == page.owner).count(),
                MAX_PAGES,
            )?;
            self.pages.push(page);
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, user: User, name: &str) -> Result {
        let index = self.position(name)?;
        if user != ROOT || self.pages[index].owner.is_none() {
            self.check_owner(index, Some(user))?;
        }
        self.pages.remove(index);
        Ok(())
    }

    pub(super) fn disconnect(&mut self, connection: &str) {
        self.pages.retain(|page| page.connection.as_deref() != Some(connection));
    }

    pub(super) fn show(&mut self, name: &str, now: Time) -> Result {
        let Page { dwell, is_dismissed, .. } = self.pages[self.position(name)?];
        if is_dismissed {
            return Ok(());
        }
        self.current = name.to_owned();
        self.turn = Turn::HeldUntil(self.covered_since.unwrap_or(now) + dwell);
        Ok(())
    }

    /// Makes `name` the first to have its turn, if it has one.
    pub(super) fn resume_at(&mut self, name: &str) {
        if self.position(name).is_ok() {
            name.clone_into(&mut self.current);
        }
    }

    /// Every page in turn, from the one after the current one round to the current one.
    fn following(&self) -> Vec<&Page> {
        let next = self.position(&self.current).map_or(0, |index| index + 1);
        self.pages[next..].iter().chain(&self.pages[..next]).collect()
    }

    /// The pages that take turns, in the order of [`Pages::following`].
    fn contenders(&self, filled: &HashSet<&str>) -> Vec<&Page> {
        let mut pages = self.following();
        pages.retain(|page| page.wants_turn(filled));
        let top = pages.iter().map(|page| page.priority).max();
        pages.retain(|page| Some(page.priority) == top);
        pages
    }

    /// Whether the current page is an alarm with content.
    pub(super) fn is_at_alarm(&self, filled: &HashSet<&str>) -> bool {
        self.on_view().is_some_and(|page| page.is_alarm && page.wants_turn(filled))
    }

    /// Whether an alarm would get on view if nothing covered the display. Turns stand still under
    /// a cover, so the current page does not tell.
    pub(super) fn has_alarm_waiting(&self, filled: &HashSet<&str>) -> bool {
        let is_held = matches!(self.turn, Turn::HeldUntil(_));
        let has_turn = self.contenders(filled).iter().any(|page| page.is_alarm);
        has_turn || (is_held && self.is_at_alarm(filled))
    }

    /// Keeps a page from showing until it has been empty, and ends its turn or hold.
    pub(super) fn dismiss(&mut self, name: &str) {
        let Ok(index) = self.position(name) else { return };
        self.pages[index].is_dismissed = true;
        if self.current == name {
            self.turn = Turn::Vacant;
        }
    }

    pub(super) fn dismissed(&self) -> impl Iterator<Item = &str> {
        self.pages.iter().filter(|page| page.is_dismissed).map(|page| page.name.as_str())
    }

    /// Lets each dismissed page that is empty show again.
    pub(super) fn rearm(&mut self, filled: &HashSet<&str>) {
        for page in &mut self.pages {
            page.is_dismissed &= filled.contains(page.name.as_str());
        }
    }

    /// Holds the page that is `steps` on among those with content, of any priority.
    pub(super) fn turn(&mut self, steps: i32, filled: &HashSet<&str>, now: Time) -> Result {
        let mut pages = self.following();
        pages.retain(|page| page.wants_turn(filled));
        let has_current = pages.last().is_some_and(|page| page.name == self.current);
        if steps == 0 || pages.iter().all(|page| page.name == self.current) {
            return Ok(());
        }
        // The next page is the first of them, and the previous one the last but for the current.
        let index = i64::from(steps) - if steps > 0 || has_current { 1 } else { 0 };
        let name = pages[index.rem_euclid(pages.len() as i64) as usize].name.clone();
        self.show(&name, now)
    }

    /// Moves on to the page that should show now, and returns when its turn ends.
    /// Time stands still while the display is `covered`.
    pub(super) fn advance(
        &mut self,
        filled: &HashSet<&str>,
        covered: bool,
        now: Time,
    ) -> Option<Time> {
        if covered {
            self.covered_since.get_or_insert(now);
            return None;
        }

        if let (Some(since), Turn::Until(end) | Turn::HeldUntil(end)) =
            (self.covered_since.take(), &mut self.turn)
        {
            *end += now - since;
        }

        let contenders = self.contenders(filled);
        let staying = contenders.last().filter(|page| page.name == self.current);
        let (page, turn) = match (self.turn, staying, contenders.as_slice()) {
            (Turn::HeldUntil(end), ..) if now < end && self.position(&self.current).is_ok() => {
                return Some(end);
            }
            (_, _, []) => (MAIN_PAGE, Turn::Vacant),
            (Turn::Until(_), Some(_), [_]) => return None,
            (Turn::Until(end), Some(_), _) if now < end => return Some(end),
            (Turn::Vacant, Some(page), _) | (_, _, [page, ..]) => {
                (page.name.as_str(), Turn::Until(now + page.dwell))
            }
        };

        let has_rival = contenders.len() > 1;
        self.current = page.to_owned();
        self.turn = turn;
        if let (Turn::Until(end), true) = (turn, has_rival) { Some(end) } else { None }
    }
}
