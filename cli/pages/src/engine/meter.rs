//! The values of a bar or graph, and how far up its range each is.

use std::collections::VecDeque;

use crate::template::{Level, Levels};

/// The widest display has fewer dots.
pub(super) const MAX_HISTORY: usize = 256;
/// An end that follows the history stays this share of the range below it, so that the least shows.
const AUTO_MARGIN: f64 = 0.125;

#[derive(Clone, Copy, Default)]
pub(super) enum Bound {
    At(f64),
    Auto,
    #[default]
    Missing,
}

pub(super) struct Measurement {
    pub levels: Levels,
    /// It has come between two intervals, and takes the place of the newest value.
    pub is_late: bool,
    pub min: Bound,
    pub max: Bound,
}

#[derive(Default)]
pub(super) struct History {
    /// The newest is the last.
    levels: VecDeque<Option<Level>>,
    /// They have come all at once.
    is_list: bool,
    min: Bound,
    max: Bound,
}

impl History {
    /// It keeps `room` values.
    pub fn add(&mut self, Measurement { levels, is_late, min, max }: Measurement, room: usize) {
        (self.min, self.max) = (min, max);
        if std::mem::replace(&mut self.is_list, matches!(levels, Levels::List(_))) {
            self.levels.clear();
        }

        match levels {
            Levels::List(list) => self.levels = list.into(),
            Levels::One(level) => {
                if is_late {
                    self.levels.pop_back();
                } else if self.levels.len() == room {
                    self.levels.pop_front();
                }
                self.levels.push_back(level);
            }
        }
    }

    /// Whether what comes between two intervals should show at once.
    pub fn awaits_news(&self) -> bool {
        self.is_list || self.levels.back() == Some(&None)
    }

    /// Fills it with waves that lead to the newest value, so that a preview shows a graph at work.
    pub fn make_up_past(&mut self) {
        let (Some(&Some(newest)), false) = (self.levels.back(), self.is_list) else { return };
        let value = newest.number();
        let swing = match (newest, self.min, self.max) {
            (Level::Number(_), Bound::At(min), Bound::At(max)) => (max - min) / 8.0,
            _ => value.abs().max(1.0) / 4.0,
        };

        for age in self.levels.len()..MAX_HISTORY {
            let wave = |period: f64| (age as f64 / period).sin();
            let past =
                value + swing * (wave(17.0) * wave(5.0) + wave(29.0).powi(2) + wave(1.3) / 4.0);
            self.levels.push_front(Some(match newest {
                Level::Number(_) => Level::Number(past),
                Level::Percent(_) => Level::Percent(past),
            }));
        }
    }

    fn range(&self, least: f64, most: f64) -> Option<(f64, f64)> {
        let below =
            |max: f64| if max > least { least - (max - least) * AUTO_MARGIN } else { max - 1.0 };
        let (min, max) = match (self.min, self.max) {
            (Bound::At(min), Bound::At(max)) => (min, max),
            (Bound::At(min), Bound::Auto) => (min, if most > min { most } else { min + 1.0 }),
            (Bound::Auto, Bound::At(max)) => (below(max), max),
            (Bound::Auto, Bound::Auto) if most > least => (below(most), most),
            (Bound::Auto, Bound::Auto) => (least - 1.0, most + 1.0),
            _ => return None,
        };
        (min < max).then_some((min, max))
    }

    /// The newest `count` values. A longer list is squeezed, and keeps its peaks.
    fn shown(&self, count: usize) -> Vec<Option<Level>> {
        let length = self.levels.len();
        if !self.is_list || length <= count {
            return self.levels.range(length.saturating_sub(count)..).copied().collect();
        }

        let greatest = |place: usize| {
            let share = self.levels.range(place * length / count..(place + 1) * length / count);
            share.flatten().copied().max_by(|one, other| one.number().total_cmp(&other.number()))
        };
        (0..count).map(greatest).collect()
    }

    /// Up to `count` values, from 0 to 1.
    pub fn fractions(&self, count: usize) -> Vec<Option<f64>> {
        let shown = self.shown(count);
        let shown = shown.iter();
        let numbers = shown.clone().flatten().map(|level| level.number());
        let range =
            self.range(numbers.clone().fold(f64::MAX, f64::min), numbers.fold(f64::MIN, f64::max));
        let follows_history = matches!(self.min, Bound::Auto) || matches!(self.max, Bound::Auto);

        let fraction = |level: &Option<Level>| {
            let fraction = match (*level)? {
                Level::Percent(percent) if !follows_history => percent / 100.0,
                level => range.map(|(min, max)| (level.number() - min) / (max - min))?,
            };
            (!fraction.is_nan()).then_some(fraction.clamp(0.0, 1.0))
        };
        shown.map(fraction).collect()
    }
}
