//! The kinds of question.

use std::fmt::Display;
use std::time::Duration;

use super::stop::{Result, Stop};
use super::terminal::Terminal;

/// How often the display and the keys are looked at while an answer is awaited.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// Input that is no person's must not keep a question going for ever.
const MAX_TRIES: usize = 10;

/// Each answer, with what it stands for.
pub type Choices<T> = Vec<(String, T)>;

pub struct Dialogue<'a>(pub &'a mut dyn Terminal);

/// By its number, or by a name that only it has: its first word, or its last.
fn find<T>(choices: &Choices<T>, answer: &str) -> Option<usize> {
    let number = answer.trim_end_matches(['.', ')']).parse::<usize>().unwrap_or(0);
    if (1..=choices.len()).contains(&number) {
        return Some(number - 1);
    }

    let is_named = |index: &usize| {
        let mut words = choices[*index].0.split([' ', ',', ':']);
        let names = [words.next(), words.next_back()];
        names.into_iter().flatten().any(|name| name.len() > 1 && name.eq_ignore_ascii_case(answer))
    };
    let named: Vec<usize> = (0..choices.len()).filter(is_named).collect();
    if let [only] = named[..] { Some(only) } else { None }
}

impl Dialogue<'_> {
    pub fn say(&mut self, text: impl Display) {
        self.0.print(&format!("{text}\n"));
    }

    pub fn list(&mut self, items: impl IntoIterator<Item: Display>) {
        items.into_iter().for_each(|item| self.say(format_args!("  - {item}")));
    }

    fn ask_while<T>(
        &mut self,
        prompt: &str,
        mut meanwhile: impl FnMut(),
        understand: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<T> {
        for _ in 0..MAX_TRIES {
            self.0.print(&format!("{prompt} "));
            let line = loop {
                meanwhile();
                if let Some(line) = self.0.read_line(POLL_INTERVAL)? {
                    break line;
                }
            };

            match understand(line.trim()) {
                Ok(answer) => return Ok(answer),
                Err(hint) => self.say(hint),
            }
        }
        Err(Stop::failed(format!("{MAX_TRIES} answers in a row did not fit the question")))
    }

    /// Asks until `understand` takes the answer. Its error says what to type.
    pub fn ask<T>(
        &mut self,
        prompt: &str,
        understand: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<T> {
        self.ask_while(prompt, || {}, understand)
    }

    pub fn confirm(&mut self, question: &str, usual: bool) -> Result<bool> {
        let prompt = format!("{question} {}", if usual { "[Y/n]" } else { "[y/N]" });
        self.ask(&prompt, |answer| match answer.to_lowercase().as_str() {
            "" => Ok(usual),
            "y" | "yes" => Ok(true),
            "n" | "no" => Ok(false),
            _ => Err("Type y or n.".to_owned()),
        })
    }

    fn pick<T>(
        &mut self,
        question: &str,
        mut choices: Choices<T>,
        first_is_usual: bool,
        meanwhile: impl FnMut(),
    ) -> Result<T> {
        self.say(format_args!("\n{question}"));
        for (number, (label, _)) in (1..).zip(&choices) {
            self.say(format_args!("{number:3}  {label}"));
        }

        let prompt = if first_is_usual { "Your choice [1]:" } else { "Your choice:" };
        let index = self.ask_while(prompt, meanwhile, |answer| {
            let answer = if answer.is_empty() && first_is_usual { "1" } else { answer };
            find(&choices, answer).ok_or(format!("Type a number from 1 to {}.", choices.len()))
        })?;
        Ok(choices.swap_remove(index).1)
    }

    /// Enter alone takes the first.
    pub fn choose<T>(&mut self, question: &str, choices: Choices<T>) -> Result<T> {
        self.pick(question, choices, true, || {})
    }

    /// For what only the user can see. Enter alone is no answer.
    pub fn choose_while<T>(
        &mut self,
        question: &str,
        choices: Choices<T>,
        meanwhile: impl FnMut(),
    ) -> Result<T> {
        self.pick(question, choices, false, meanwhile)
    }

    /// Waits until `look` finds something. Gives `None` if Enter is pressed first.
    pub fn wait_for<T>(&mut self, mut look: impl FnMut() -> Option<T>) -> Result<Option<T>> {
        loop {
            if let Some(found) = look() {
                return Ok(Some(found));
            }
            if self.0.read_line(POLL_INTERVAL)?.is_some() {
                return Ok(None);
            }
        }
    }
}
