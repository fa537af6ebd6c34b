//! The regions of a display, and who may do what to them.

use std::collections::{BTreeMap, HashMap, HashSet};

use lcdbus_contract::Overflow;
use lcdbus_contract::limits::MAX_REGIONS;

use super::content::Content;
use super::likeness::is_small_edit;
use super::pages::EVERY_PAGE;
use super::style::Style;
use super::text_options::TextOptions;
use crate::base::error::{CallError, ErrorKind, Result, check_allowance, check_name};
use crate::base::{Caller, Quoted, ROOT, Time, User};

/// Content, with who wrote it and when.
#[derive(Clone, Debug)]
pub struct Post {
    pub content: Content,
    pub options: TextOptions,
    pub writer: User,
    /// Among regions of one layer, the highest is on top.
    pub sequence: u64,
    pub blinking_since: Time,
    /// Posts with the same number scroll on as if they were one text.
    pub scroll_run: u64,
    pub expires: Option<Time>,
}

#[derive(Clone, Debug)]
pub struct Region {
    pub style: Style,
    /// `None` for a shared region.
    pub owner: Option<User>,
    /// The connection that a bound region ends with.
    pub connection: Option<String>,
    /// Built in or configured, so it cannot be removed.
    pub declared: bool,
    /// A client gave it its style, or its content, so that must be saved.
    pub client_styled: bool,
    pub client_wrote: bool,
    pub post: Option<Post>,
    /// The configuration's text.
    pub(super) label: Option<Post>,
}

impl Region {
    /// Takes away what clients have written.
    fn reset(&mut self, now: Time) {
        let expires = self.style.ttl.map(|ttl| now + ttl);
        self.post = self.label.clone().map(|label| Post { expires, ..label });
        self.client_wrote = false;
    }
}

#[derive(Default)]
pub struct Regions {
    by_name: BTreeMap<String, Region>,
    counts: HashMap<User, usize>,
    sequence: u64,
}

fn unknown(name: &str) -> CallError {
    ErrorKind::UnknownRegion.because(format!(
        "there is no region {}; use screen, line0, line1, ... or define it first",
        Quoted(name)
    ))
}

fn not_yours(name: &str, owner: Option<User>) -> CallError {
    ErrorKind::AccessDenied.because(match owner {
        Some(owner) => format!("region {} belongs to user {owner}; define one of your own under another name", Quoted(name)),
        None => format!("region {} is shared, and only the configuration changes it; define one under another name", Quoted(name)),
    })
}

impl Regions {
    pub fn iter(&self) -> impl Iterator<Item = (&String, &Region)> {
        self.by_name.iter()
    }

    /// The pages on which some region has content.
    pub fn filled_pages(&self) -> HashSet<&str> {
        let filled = self.by_name.values().filter(|region| region.post.is_some());
        filled.map(|region| region.style.page.as_str()).collect()
    }

    pub(super) fn declare(&mut self, name: &str, style: Style, owner: Option<User>) {
        let region = Region {
            style,
            owner,
            connection: None,
            declared: true,
            client_styled: false,
            client_wrote: false,
            post: None,
            label: None,
        };
        self.by_name.insert(name.to_owned(), region);
    }

    pub(super) fn define(
        &mut self,
        caller: &Caller,
        name: &str,
        style: Style,
        now: Time,
    ) -> Result {
        check_name("region", name)?;
        let user = caller.known_user()?;
        let connection = style.bound.then(|| caller.connection.clone());

        let Some(region) = self.by_name.get_mut(name) else {
            let count = self.counts.entry(user).or_default();
            check_allowance("regions", *count, MAX_REGIONS)?;
            *count += 1;
            let region = Region {
                style,
                owner: Some(user),
                connection,
                declared: false,
                client_styled: true,
                client_wrote: false,
                post: None,
                label: None,
            };
            self.by_name.insert(name.to_owned(), region);
            return Ok(());
        };

        if region.owner != Some(user) {
            return Err(not_yours(name, region.owner));
        }

        if let Some(post) = &mut region.post
            && post.options.ttl.is_none()
            && style.ttl != region.style.ttl
        {
            post.expires = style.ttl.map(|ttl| now + ttl);
        }

        region.style = style;
        region.connection = connection;
        region.client_styled = true;
        Ok(())
    }

    pub(super) fn remove(&mut self, caller: &Caller, name: &str) -> Result {
        let region = self.by_name.get(name).ok_or_else(|| unknown(name))?;
        let may_remove = |&owner: &User| caller.user == owner || caller.user == ROOT;
        let owner = region.owner.filter(may_remove).ok_or_else(|| not_yours(name, region.owner))?;

        if region.declared {
            return Err(ErrorKind::AccessDenied.because(format!(
                "region {} comes from the configuration; empty it instead",
                Quoted(name)
            )));
        }

        self.by_name.remove(name);
        self.counts.entry(owner).and_modify(|count| *count -= 1);
        Ok(())
    }

    pub(super) fn writable(&self, user: User, name: &str) -> Result<&Region> {
        let region = self.by_name.get(name).ok_or_else(|| unknown(name))?;
        if region.owner.is_some_and(|owner| owner != user) {
            Err(not_yours(name, region.owner))
        } else {
            Ok(region)
        }
    }

    /// Whether writing `content` would leave all as it is: what shows, its deadline and its order.
    pub(super) fn holds(
        &self,
        writer: User,
        name: &str,
        content: Option<&Content>,
        options: &TextOptions,
    ) -> bool {
        let Some(region) = self.by_name.get(name).filter(|region| region.client_wrote) else {
            return false;
        };
        let Some(post) = &region.post else { return content.is_none() };
        let is_same = Some(&post.content) == content
            && post.writer == writer
            && post.options.given == options.given;

        // A write brings a region to the top of its layer.
        let is_written_later = |other: &Region| {
            other.style.layer == region.style.layer
                && other.style.area.overlaps(region.style.area)
                && other.post.as_ref().is_some_and(|other| other.sequence > post.sequence)
                && (other.style.page == region.style.page
                    || other.style.page == EVERY_PAGE
                    || region.style.page == EVERY_PAGE)
        };
        is_same && post.expires.is_none() && !self.by_name.values().any(is_written_later)
    }

    /// Replaces the content of a region that has been found [`Regions::writable`].
    pub(super) fn post(
        &mut self,
        writer: User,
        name: &str,
        content: Option<Content>,
        options: TextOptions,
        now: Time,
    ) -> Option<&mut Region> {
        let region = self.by_name.get_mut(name)?;
        self.sequence += 1;
        let earlier = region.post.take();
        region.client_wrote = true;

        let style = options.applied_to(&region.style);
        region.post = content.map(|content| {
            // A status that keeps changing scrolls on, or its end would never show.
            let scrolls_on = |post: &&Post| match (&post.content, &content) {
                (Content::Text(old), Content::Text(new)) => {
                    style.overflow == Overflow::Scroll
                        && is_small_edit(old.as_sent(), new.as_sent())
                }
                _ => false,
            };
            Post {
                blinking_since: earlier.as_ref().map_or(now, |post| post.blinking_since),
                scroll_run: earlier
                    .as_ref()
                    .filter(scrolls_on)
                    .map_or(self.sequence, |post| post.scroll_run),
                expires: style.ttl.map(|ttl| now + ttl),
                sequence: self.sequence,
                writer,
                content,
                options,
            }
        });
        Some(region)
    }

    pub(super) fn clear(&mut self, user: User, now: Time) {
        for region in self
            .by_name
            .values_mut()
            .filter(|region| user == ROOT || region.owner.is_none_or(|owner| owner == user))
        {
            region.reset(now);
        }
    }

    /// A bound region from the configuration is reset, since it cannot go.
    pub(super) fn disconnect(&mut self, connection: &str, now: Time) {
        self.by_name.retain(|_, region| {
            if region.connection.as_deref() != Some(connection) {
                return true;
            }

            region.connection = None;
            region.reset(now);
            region.style.bound = false;
            if let Some(owner) = region.owner
                && !region.declared
            {
                self.counts.entry(owner).and_modify(|count| *count -= 1);
            }
            region.declared
        });
    }

    /// Drops content whose time is up, and returns when the next is.
    pub(super) fn expire(&mut self, now: Time) -> Option<Time> {
        let deadlines = self.by_name.values_mut().filter_map(|region| {
            region.post.take_if(|post| post.expires.is_some_and(|expires| expires <= now));
            region.post.as_ref()?.expires
        });
        deadlines.min()
    }
}
