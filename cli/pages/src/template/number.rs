//! Numbers as people write them and reckon with them: `0.29 * 100` is 29.

use std::cmp::Ordering;
use std::fmt;

use lcdctl_host::input::{Comma, comma_in};
use minijinja::Value;

/// No text that is longer reads as a number.
const MAX_TEXT_BYTES: usize = 64;
/// A real number holds every whole one below this.
const MAX_EXACT: f64 = 1e15;
/// A result with more digits than this is not taken for a short one with noise.
const SHORT_DIGITS: i32 = 13;
/// The error of a few steps of arithmetic, as a share of the largest number in them.
const NOISE: f64 = 4.0 * f64::EPSILON;
/// The highest power of ten that a real number holds exactly.
const MAX_DECIMALS: i32 = 22;

#[derive(Clone, Copy, Debug)]
pub(super) enum Number {
    Whole(i128),
    /// It is finite.
    Real(f64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
}

/// The short decimal that `result` stands for, if it is within the noise of numbers of this `scale`.
fn without_noise(result: f64, scale: f64) -> f64 {
    let scale = scale.abs().max(result.abs());
    let decimals = (SHORT_DIGITS - 1).saturating_sub(scale.log10().floor() as i32);
    let factor = 10_f64.powi(decimals.clamp(0, MAX_DECIMALS));

    let short = (result * factor).round() / factor;
    if (short - result).abs() <= scale * NOISE { short } else { result }
}

fn whole_result(operation: Operation, one: i128, other: i128) -> Option<i128> {
    let floored = || {
        let is_inexact = one.checked_rem(other)? != 0;
        let is_negative = (one < 0) != (other < 0);
        Some(one.checked_div(other)? - i128::from(is_inexact && is_negative))
    };

    match operation {
        Operation::Add => one.checked_add(other),
        Operation::Subtract => one.checked_sub(other),
        Operation::Multiply => one.checked_mul(other),
        Operation::Divide => (one.checked_rem(other)? == 0).then(|| one / other),
        Operation::FloorDivide => floored(),
        Operation::Remainder => one.checked_sub(floored()?.checked_mul(other)?),
        Operation::Power => one.checked_pow(other.try_into().ok()?),
    }
}

fn real_result(operation: Operation, one: f64, other: f64) -> f64 {
    // A difference has the noise of the numbers that it came from, however small it is itself.
    let scale = one.abs().max(other.abs());
    let floored = || without_noise(one / other, 0.0).floor();

    match operation {
        Operation::Add => without_noise(one + other, scale),
        Operation::Subtract => without_noise(one - other, scale),
        Operation::Multiply => without_noise(one * other, 0.0),
        Operation::Divide => without_noise(one / other, 0.0),
        Operation::FloorDivide => floored(),
        Operation::Remainder => without_noise(one - floored() * other, one),
        Operation::Power => without_noise(one.powf(other), 0.0),
    }
}

impl Number {
    /// Gives `None` unless it is finite.
    pub fn from_real(real: f64) -> Option<Self> {
        match real {
            _ if !real.is_finite() => None,
            _ if real.fract() == 0.0 && real.abs() < MAX_EXACT => Some(Self::Whole(real as i128)),
            _ => Some(Self::Real(real)),
        }
    }

    /// Takes a decimal comma, where it cannot be anything else.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return None;
        }
        let text = text.trim();

        match comma_in(text) {
            None => {
                text.parse().ok().map(Self::Whole).or_else(|| Self::from_real(text.parse().ok()?))
            }
            Some(Comma::Decimal) => Self::from_real(text.replace(',', ".").parse().ok()?),
            Some(Comma::MayMarkThousands | Comma::Other) => None,
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Whole(one), Self::Whole(other)) => one.cmp(&other),
            _ => self.real().total_cmp(&other.real()),
        }
    }

    /// Gives `None` for a division by zero, and for what is too large.
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        if let (Self::Whole(one), Self::Whole(other)) = (self, other)
            && let Some(whole) = whole_result(operation, one, other)
        {
            return Some(Self::Whole(whole));
        }
        Self::from_real(real_result(operation, self.real(), other.real()))
    }
}

/// The last two digits of a real number are not to be trusted, and are left out.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(whole) => whole.fmt(f),
            Self::Real(real) => format!("{real:.14e}").parse().unwrap_or(*real).fmt(f),
        }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Whole(whole) => i64::try_from(whole).map_or(whole.into(), Self::from),
            Number::Real(real) => real.into(),
        }
    }
}
