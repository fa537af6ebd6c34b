//! The commands that work templates out once, and need no daemon.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdbus_clock::wall_time;
use lcdbus_content::font::Fallback;
use lcdbus_content::render::Picture;
use lcdbus_content::scene::Scene;
use lcdctl_host::remark;
use minijinja::Value;
use minijinja::value::ValueKind;

use super::store::Store;
use crate::engine::{self, Board, Change, Room, Screen, Sent, StandIn};
use crate::file::PageFile;
use crate::template::{Compiled, Outcome, Query, Templates, Values};

/// How much of one source is listed.
const MAX_PATHS: usize = 200;
const MAX_LISTED_ENTRIES: usize = 2;

/// Prints each text, with the reasons for what is missing in it.
pub async fn print_once(
    store: &Store,
    templates: &Templates,
    texts: &[Compiled],
) -> Vec<Outcome<String>> {
    let values = store.values();
    let print = |text| {
        let Outcome { result, reasons } = templates.print(text, &values);
        Outcome { result: result.text, reasons }
    };
    store.settled_in_full(|| texts.iter().map(print).collect()).await
}

/// How a template picks `key` from a table.
fn step_to(key: &str) -> String {
    let is_word = key.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_word && key.starts_with(|letter: char| !letter.is_ascii_digit()) {
        return format!(".{key}");
    }
    format!("['{}']", key.replace('\\', "\\\\").replace('\'', "\\'"))
}

fn add_paths(path: String, value: &Value, paths: &mut Vec<String>) {
    let is_table = value.kind() == ValueKind::Map;
    let is_collection = is_table || value.kind() == ValueKind::Seq;
    if paths.len() >= MAX_PATHS {
        return;
    }
    if !is_collection || value.len() == Some(0) {
        return paths.push(path);
    }
    if !is_table {
        paths.push(format!("{path} | length"));
    }

    let count = if is_table { MAX_PATHS } else { MAX_LISTED_ENTRIES };
    for (place, entry) in value.try_iter().into_iter().flatten().take(count).enumerate() {
        match entry.as_str() {
            Some(key) if is_table => {
                add_paths(
                    format!("{path}{}", step_to(key)),
                    &value.get_attr(key).unwrap_or_default(),
                    paths,
                );
            }
            _ => add_paths(format!("{path}[{place}]"), &entry, paths),
        }
    }
}

/// An expression for each source of the file, or for each part of one that has parts, and
/// for each of its values.
pub async fn source_paths(store: &Store, file: &PageFile) -> Vec<String> {
    let take = |name| store.get(Query::Source(name)).unwrap_or_default();
    let take_all = || file.sources.iter().map(|source| take(&source.name)).collect::<Vec<Value>>();

    let mut all = Vec::new();
    for (source, value) in file.sources.iter().zip(store.settled_in_full(take_all).await) {
        let mut paths = Vec::new();
        add_paths(source.name.clone(), &value, &mut paths);
        all.extend(paths);
    }
    all.extend(file.value_names.iter().cloned());
    all
}

/// A display to draw a file's pages on.
pub struct Display {
    /// As its configuration leaves it.
    pub scene: Scene,
    pub is_negative: bool,
    pub fallback: Arc<dyn Fallback>,
}

/// One page, as its turn begins.
pub struct Drawn {
    pub name: String,
    /// The display would not show it now.
    pub is_hidden: bool,
    pub picture: Picture,
}

pub type Pictures = Vec<Drawn>;

fn draw(board: &Board, stand_in: &mut StandIn) -> Result<Pictures> {
    let refused = |refusal| anyhow!("the display refuses the pages: {refusal}");
    let mut names = Vec::new();
    for change in engine::changes([board], &Sent::default(), "", &Room::default()) {
        stand_in.apply(&change, Duration::ZERO).map_err(refused)?;
        if let Change::DefinePage(name, _) = change {
            names.push(name);
        }
    }

    let mut pictures = Vec::new();
    for name in names {
        stand_in.scene.show_page(&name, Duration::ZERO).map_err(refused)?;
        let picture = stand_in.picture(Duration::ZERO);
        pictures.push(Drawn { is_hidden: board.is_hidden(&name), name, picture });
    }
    Ok(pictures)
}

/// Draws every page of `file` on each display, whatever its `when`.
pub async fn preview(
    store: &Store,
    file: Arc<PageFile>,
    displays: Vec<Display>,
) -> Result<Vec<Pictures>> {
    store.configure(&file);
    let values = store.values();
    let mut remarked = Vec::new();
    let mut all = Vec::new();

    for Display { scene, is_negative, fallback } in displays {
        let taken_names = scene.pages.iter().map(|page| page.name.clone()).collect();
        let mut board =
            Board::new(file.clone(), Screen::new(scene.geometry, is_negative, fallback.clone()));
        board.is_preview = true;

        let now = wall_time();
        let look = store.settled_in_full(|| board.look(&values, "", now)).await;
        let room = Room { taken_names, ..Room::default() };
        for said in engine::update(&mut [&mut board], vec![look], &room) {
            if !remarked.contains(&said) {
                remark(&said);
                remarked.push(said);
            }
        }
        all.push(draw(&board, &mut StandIn::new(scene, fallback))?);
    }
    Ok(all)
}
