//! Shares out the pages and regions that the display has left, and finds a name for each page.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lcdbus_contract::limits::{MAX_PAGES, MAX_REGIONS};

use crate::file::Page;

/// The daemon's own page.
const MAIN: &str = "main";

/// What other programs leave free.
#[derive(Clone, PartialEq, Eq)]
pub struct Room {
    pub pages: usize,
    pub regions: usize,
    /// The names that the daemon has refused for a page.
    pub taken_names: BTreeSet<String>,
}

impl Default for Room {
    fn default() -> Self {
        Self { pages: MAX_PAGES, regions: MAX_REGIONS, taken_names: BTreeSet::new() }
    }
}

impl Room {
    /// How many sheets each page gets. `sizes` has, for each page, the regions of each sheet. First
    /// sheets go before further ones, and among those the higher priority goes first.
    fn counts(&self, pages: &[Page], sizes: &[Vec<usize>]) -> Vec<usize> {
        let mut wanted = Vec::new();
        for (page, sheets) in sizes.iter().enumerate() {
            wanted.extend((0..sheets.len()).map(|sheet| (page, sheet)));
        }
        wanted.sort_by_key(|&(page, sheet)| (sheet > 0, Reverse(pages[page].priority()), sheet));

        let mut counts = vec![0; pages.len()];
        let mut regions = 0;
        for (page, sheet) in wanted {
            let has_room = counts.iter().sum::<usize>() < self.pages
                && regions + sizes[page][sheet] <= self.regions;
            if has_room && counts[page] == sheet {
                counts[page] += 1;
                regions += sizes[page][sheet];
            }
        }
        counts
    }

    /// The names of the sheets that each page has room for: its own, and then `NAME-2` and so on.
    /// Any that is taken, or that another page of the file has, is passed over.
    pub(super) fn names(&self, pages: &[Page], sizes: &[Vec<usize>]) -> Vec<Vec<String>> {
        let is_free = |name: &str| name != MAIN && !self.taken_names.contains(name);
        let mut used: BTreeSet<String> = pages.iter().map(|page| page.name.clone()).collect();
        let mut names = Vec::new();

        for (page, count) in pages.iter().zip(self.counts(pages, sizes)) {
            let own = is_free(&page.name).then(|| page.name.clone());
            let first_number = if page.name == MAIN { 1 } else { 2 };
            let numbered = (first_number..).map(|number: u32| format!("{}-{number}", page.name));
            let further = numbered.filter(|name| is_free(name) && used.insert(name.clone()));
            names.push(own.into_iter().chain(further).take(count).collect());
        }
        names
    }
}
