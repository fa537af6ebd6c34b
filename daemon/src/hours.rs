//! Parts of the week, by the wall clock and the machine's time zone.

use tz::TimeZone;

const MINUTE: i64 = 60;
const MINUTES_IN_DAY: u16 = 24 * 60;
const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The first day of 1970 was a Thursday.
const FIRST_WEEKDAY: i64 = 3;
const SHORTEST_DAY_NAME: usize = 3;
const DASHES: [char; 2] = ['-', '–'];

/// A part of some days, in minutes from midnight. It may run across midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// Those on which it begins, from Monday.
    days: [bool; 7],
    start: u16,
    end: u16,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hours(pub Vec<Span>);

fn weekday(name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    DAYS.iter().position(|day| name.len() >= SHORTEST_DAY_NAME && day.starts_with(&name))
}

/// From a text such as `Mon,Fri-Sun`. An empty one means every day.
fn weekdays(text: &str) -> Option<[bool; 7]> {
    if text.trim().is_empty() {
        return Some([true; 7]);
    }

    let mut days = [false; 7];
    for range in text.split(',') {
        let (first, last) = range.split_once(DASHES).unwrap_or((range, range));
        let first = weekday(first)?;
        let further_days = (weekday(last)? + DAYS.len() - first) % DAYS.len();
        (first..=first + further_days).for_each(|day| days[day % DAYS.len()] = true);
    }
    Some(days)
}

fn minute_of_day(time: &str) -> Option<u16> {
    let (hour, minute) = time.trim().split_once(':')?;
    let is_number = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_digit());
    if !is_number(hour) || !is_number(minute) || minute.len() != 2 {
        return None;
    }

    let hour = u16::from(hour.parse::<u8>().ok()?);
    let minute = minute.parse::<u16>().ok().filter(|&minute| minute < 60)?;
    let total = 60 * hour + minute;
    (total <= MINUTES_IN_DAY).then_some(total)
}

/// Without a zone that can be read, the C library takes UTC too.
pub fn local_zone() -> TimeZone {
    let zone = match std::env::var("TZ") {
        Ok(name) => TimeZone::from_posix_tz(&name),
        Err(_) => TimeZone::local(),
    };
    zone.unwrap_or_else(|_| TimeZone::utc())
}

/// In seconds since 1970, as are all moments here.
pub fn wall_clock() -> i64 {
    lcdbus_clock::wall_time().as_secs() as i64
}

impl Span {
    /// From a text such as `22:00-07:00` or `Fri-Sat 23:30-09:00`.
    pub fn parse(text: &str) -> Option<Self> {
        let (days, times) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let (start, end) = times.split_once(DASHES)?;
        let start = minute_of_day(start)? % MINUTES_IN_DAY;
        let end = minute_of_day(end)?;
        (start != end).then_some(Self { days: weekdays(days)?, start, end })
    }

    /// `day` counts from the start of 1970.
    fn contains(self, day: i64, minute: u16) -> bool {
        let begins_on = |day: i64| self.days[(day + FIRST_WEEKDAY).rem_euclid(7) as usize];
        if self.start < self.end {
            begins_on(day) && (self.start..self.end).contains(&minute)
        } else {
            (begins_on(day) && minute >= self.start) || (begins_on(day - 1) && minute < self.end)
        }
    }
}

impl Hours {
    pub fn is_now(&self) -> bool {
        self.contains(wall_clock(), &local_zone())
    }

    pub fn contains(&self, moment: i64, zone: &TimeZone) -> bool {
        let offset = zone.find_local_time_type(moment).map_or(0, |kind| kind.ut_offset());
        let local_minutes = (moment + i64::from(offset)).div_euclid(MINUTE);
        let day = local_minutes.div_euclid(MINUTES_IN_DAY.into());
        let minute = local_minutes.rem_euclid(MINUTES_IN_DAY.into()) as u16;
        self.0.iter().any(|span| span.contains(day, minute))
    }

    /// The next start or end, or else a day from now. Trying each minute needs no rule for the
    /// hours that summer time skips or repeats.
    pub fn next_change(&self, now: i64, zone: &TimeZone) -> i64 {
        let is_night = self.contains(now, zone);
        let whole_minute = now - now.rem_euclid(MINUTE);
        let in_a_day = whole_minute + MINUTE * i64::from(MINUTES_IN_DAY);

        let mut minutes = (whole_minute + MINUTE..in_a_day).step_by(MINUTE as usize);
        minutes.find(|&moment| self.contains(moment, zone) != is_night).unwrap_or(in_a_day)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: i64 = 60 * MINUTE;
    /// Midnight UTC, an hour before the clocks of central Europe change.
    const SPRING_2027: i64 = 1_806_192_000;
    const AUTUMN_2027: i64 = 1_824_940_800;

    fn hours_of(spans: &[&str]) -> Hours {
        Hours(spans.iter().map(|span| Span::parse(span).unwrap()).collect())
    }

    /// When the night starts and ends in the 30 hours from `start`, in hours.
    fn changes(text: &str, start: i64) -> Vec<f64> {
        let zone = TimeZone::from_posix_tz("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let hours = hours_of(&[text]);

        let moments =
            std::iter::successors(Some(start), |&now| Some(hours.next_change(now, &zone)));
        let soon = moments.skip(1).take_while(|&moment| moment < start + 30 * HOUR);
        soon.map(|moment| (moment - start) as f64 / HOUR as f64).collect()
    }

    #[test]
    fn a_night_keeps_to_the_clock_on_the_wall() {
        assert_eq!(changes("22:00-07:00", SPRING_2027 - 12 * HOUR), [9.0, 17.0]);
        assert_eq!(changes("22:00-07:00", AUTUMN_2027 - 12 * HOUR), [8.0, 18.0]);
        assert_eq!(changes("1:00 – 6:30", SPRING_2027 - 6 * HOUR), [6.0, 10.5, 29.0]);
    }

    #[test]
    fn a_night_may_start_in_the_hour_that_is_skipped_or_repeated() {
        assert_eq!(changes("02:30-04:00", SPRING_2027), [1.0, 2.0, 24.5, 26.0]);
        assert_eq!(changes("02:30-04:00", AUTUMN_2027), [0.5, 1.0, 1.5, 3.0, 25.5, 27.0]);
    }

    #[test]
    fn midnight_has_two_spellings() {
        let utc = TimeZone::utc();
        for text in ["23:00-24:00", "23:00-00:00"] {
            let hours = hours_of(&[text]);
            let nights = [22 * HOUR, 23 * HOUR, 24 * HOUR].map(|at| hours.contains(at, &utc));
            assert_eq!(nights, [false, true, false], "{text}");
        }
    }

    #[test]
    fn a_span_belongs_to_the_day_on_which_it_begins() {
        // SPRING_2027 is the start of a Sunday.
        let friday = SPRING_2027 - 48 * HOUR;
        let hours = hours_of(&["sun–Thursday 22:00-06:00", "Fri, Sat 23:30-09:00"]);
        let utc = TimeZone::utc();

        let moments =
            std::iter::successors(Some(friday), |&now| Some(hours.next_change(now, &utc)));
        let changes: Vec<f64> =
            moments.skip(1).take(7).map(|moment| (moment - friday) as f64 / HOUR as f64).collect();
        assert_eq!(changes, [6.0, 23.5, 33.0, 47.5, 57.0, 70.0, 78.0]);

        for text in ["Fr 1:00-2:00", "Fri- 1:00-2:00", "Fri Sat 1:00-2:00", "Fri"] {
            assert_eq!(Span::parse(text), None, "{text}");
        }
    }

    #[test]
    fn what_is_not_two_different_times_is_refused() {
        for text in ["", "22:00", "22-7", "22:00-22:00", "24:01-7:00", "22:60-7:00", "10pm-7am"] {
            assert_eq!(Span::parse(text), None, "{text}");
        }
    }
}
