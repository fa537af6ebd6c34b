//! Finds how far a program has come, in output that was meant for a terminal.

use tokio::sync::watch;

use crate::lines::Lines;
use crate::secrets::has_secret;

const TEXT_MARK: char = '#';
/// What `curl --progress-bar` draws its bar and its spinner with.
const CURL_MARKS: [char; 5] = ['#', '=', '-', 'O', ' '];

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub text: String,
    /// There is no bar until the first number has come.
    pub fraction: Option<f64>,
}

impl Report {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), fraction: None }
    }
}

enum Step<'a> {
    Text(&'a str),
    Fraction(f64),
}

fn is_of_number(character: char) -> bool {
    character.is_ascii_digit() || matches!(character, '.' | ',')
}

/// From a number between 0 and 100.
fn fraction(number: &str) -> Option<f64> {
    if !number.chars().all(is_of_number) {
        return None;
    }

    let percent: f64 = number.replace(',', ".").parse().ok()?;
    (percent <= 100.0).then_some(percent / 100.0)
}

/// The first in the line. `a%20b` has none, nor has `-5%`.
fn percentage(line: &str) -> Option<f64> {
    line.match_indices('%').find_map(|(place, sign)| {
        let before = line[..place].trim_end();
        let rest = before.trim_end_matches(is_of_number);
        let is_encoded = line[place + sign.len()..].starts_with(|c: char| c.is_ascii_hexdigit());

        // A row of dots may lead up to it.
        let number = before[rest.len()..].rsplit("..").next()?.trim_start_matches(['.', ',']);
        if is_encoded || rest.ends_with('-') { None } else { fraction(number) }
    })
}

fn step(line: &str) -> Option<Step<'_>> {
    let line = line.trim();
    let Some(text) = line.strip_prefix(TEXT_MARK) else {
        return fraction(line).or_else(|| percentage(line)).map(Step::Fraction);
    };

    let after_bar = line.trim_start_matches(CURL_MARKS);
    match after_bar.strip_suffix('%').and_then(fraction) {
        Some(fraction) => Some(Step::Fraction(fraction)),
        None if after_bar.is_empty() => None,
        None => Some(Step::Text(text.trim_start())),
    }
}

/// Whether the line is about progress, and so no complaint.
pub fn is_report(line: &str) -> bool {
    let starts_with_figure = !line.trim_start().starts_with(char::is_alphabetic);
    starts_with_figure && step(line).is_some()
}

pub struct Reader {
    lines: Lines,
    reports: watch::Sender<Report>,
    /// A text that has one of these is dropped.
    secrets: Vec<String>,
}

impl Reader {
    pub fn new(reports: watch::Sender<Report>, secrets: Vec<String>) -> Self {
        Self { lines: Lines::default(), reports, secrets }
    }

    /// Takes the next piece of the output. An empty one ends it.
    pub fn feed(&mut self, input: &[u8]) {
        let mut report = self.reports.borrow().clone();
        self.lines.feed_each(input, |line| match step(line) {
            Some(Step::Text(text)) if has_secret(text, &self.secrets) => {}
            Some(Step::Text(text)) => text.clone_into(&mut report.text),
            Some(Step::Fraction(fraction)) => report.fraction = Some(fraction),
            None => {}
        });

        // Many programs end a line only when they start the next. Its sign shows a number is whole.
        if let Some(line) = self.lines.unfinished().filter(|line| line.contains('%'))
            && let Some(Step::Fraction(fraction)) = step(&line)
        {
            report.fraction = Some(fraction);
        }

        if report != *self.reports.borrow() {
            self.reports.send_replace(report);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report_after(output: &str, piece_size: usize) -> (String, Option<f64>) {
        let (sender, reports) = watch::channel(Report::new("Start"));
        let mut reader = Reader::new(sender, vec!["hunter2".to_owned()]);
        output.as_bytes().chunks(piece_size).for_each(|piece| reader.feed(piece));

        let Report { text, fraction } = reports.borrow().clone();
        (text, fraction.map(|fraction| (fraction * 1000.0).round() / 10.0))
    }

    #[test]
    fn the_output_of_common_programs_moves_the_bar() {
        for (output, percent) in [
            ("7\n45\n", 45.0),
            ("\r     32,768   0%    0.00kB/s\r  1,234,567  45%   10.00MB/s    0:00:01  ", 45.0),
            ("#=#=#   \r##O#- #  \r\r#####        42.5%", 42.5),
            ("firmware.img   12%[=>      ] 1.2M  99% sure\n", 12.0),
            ("\x1b[42mProgress: [ 60%]\x1b[49m\n", 60.0),
            ("Schreibe...33,3 %\r\n", 33.3),
            ("100\n", 100.0),
        ] {
            assert_eq!(report_after(output, 3), ("Start".to_owned(), Some(percent)), "{output:?}");
        }
    }

    #[test]
    fn other_lines_leave_it_alone() {
        for line in ["101", "-5", "-5%", "250%", "nan", "1e1", "disc1%20a.img", "%", "#", "3 files"]
        {
            let output = format!("10\n{line}\n");
            assert_eq!(report_after(&output, 99), ("Start".to_owned(), Some(10.0)), "{line:?}");
        }
        assert_eq!(report_after("10\n4", 3).1, Some(10.0), "it may become 45");
    }

    #[test]
    fn a_marked_line_replaces_the_text_unless_it_has_a_secret() {
        let report = report_after("# Old\n#Battery at 20%\n# key hunter2\n", 3);
        assert_eq!(report, ("Battery at 20%".to_owned(), None));
    }
}
