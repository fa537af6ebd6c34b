//! A part of each day, by the wall clock and the machine's time zone.

use tz::TimeZone;

const MINUTE: i64 = 60;
const MINUTES_IN_DAY: u16 = 24 * 60;

/// A part of each day, in minutes from midnight. It may run across midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hours {
    start: u16,
    end: u16,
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

impl Hours {
    /// From a text such as `22:00-07:00`.
    pub fn parse(text: &str) -> Option<Self> {
        let (start, end) = text.split_once(['-', '–'])?;
        let start = minute_of_day(start)? % MINUTES_IN_DAY;
        let end = minute_of_day(end)?;
        (start != end).then_some(Self { start, end })
    }

    pub fn is_now(self) -> bool {
        self.contains(wall_clock(), &local_zone())
    }

    pub fn contains(self, moment: i64, zone: &TimeZone) -> bool {
        let offset = zone.find_local_time_type(moment).map_or(0, |kind| kind.ut_offset());
        let local_minutes = (moment + i64::from(offset)).div_euclid(MINUTE);
        let minute = local_minutes.rem_euclid(MINUTES_IN_DAY.into()) as u16;

        if self.start < self.end {
            (self.start..self.end).contains(&minute)
        } else {
            minute >= self.start || minute < self.end
        }
    }

    /// The next start or end, or else a day from now. Trying each minute needs no rule for the
    /// hours that summer time skips or repeats.
    pub fn next_change(self, now: i64, zone: &TimeZone) -> i64 {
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

    /// When the night starts and ends in the 30 hours from `start`, in hours.
    fn changes(text: &str, start: i64) -> Vec<f64> {
        let zone = TimeZone::from_posix_tz("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let hours = Hours::parse(text).unwrap();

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
            let hours = Hours::parse(text).unwrap();
            let nights = [22 * HOUR, 23 * HOUR, 24 * HOUR].map(|at| hours.contains(at, &utc));
            assert_eq!(nights, [false, true, false], "{text}");
        }
    }

    #[test]
    fn what_is_not_two_different_times_is_refused() {
        for text in ["", "22:00", "22-7", "22:00-22:00", "24:01-7:00", "22:60-7:00", "10pm-7am"] {
            assert_eq!(Hours::parse(text), None, "{text}");
        }
    }
}
