//! Numbers in exact decimals, and the scales that they move on.

use crate::base::options::{self, Reader};
use crate::base::{ErrorKind, Result, Value};

const DECIMALS: usize = 6;
const ONE: i64 = 1_000_000;
const LARGEST: f64 = 1e12;

/// In millionths, so that steps add up with no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(i64);

impl Decimal {
    /// By way of its shortest spelling, which is what its sender meant.
    fn new(number: f64) -> Option<Self> {
        let spelt = (number.abs() <= LARGEST).then(|| number.abs().to_string())?;
        let (whole, fraction) = spelt.split_once('.').unwrap_or((&spelt, "0"));
        let fraction = format!("0.{fraction}").parse::<f64>().ok()? * ONE as f64;
        let size = whole.parse::<i64>().ok()? * ONE + fraction.round() as i64;
        Some(Self(if number < 0.0 { -size } else { size }))
    }

    pub(super) fn read(key: &str, value: &Value) -> Result<Self> {
        let number = match *value {
            Value::Integer(integer) => Self::new(integer as f64),
            Value::Real(real) => Self::new(real),
            _ => None,
        };
        number.ok_or_else(|| options::wrong(key, value, "a number from -1e12 to 1e12"))
    }

    fn decimals(self) -> usize {
        let divides = |decimals: &usize| self.0 % 10_i64.pow((DECIMALS - decimals) as u32) == 0;
        (0..DECIMALS).find(divides).unwrap_or(DECIMALS)
    }

    fn spell(self, decimals: usize) -> String {
        let sign = if self.0 < 0 { "-" } else { "" };
        let spelt = format!("{sign}{}.{:06}", self.0.abs() / ONE, self.0.abs() % ONE);
        spelt[..spelt.len() - DECIMALS + decimals].trim_end_matches('.').to_owned()
    }

    pub(super) fn value(self) -> Value {
        Value::Real(self.spell(DECIMALS).parse().unwrap_or_default())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scale {
    pub min: Decimal,
    pub max: Decimal,
    pub step: Decimal,
    pub suffix: String,
    /// Steps count from `min`. Otherwise they count from wherever the number is.
    pub snaps: bool,
}

impl Scale {
    pub(super) fn new(options: &Reader, suffix: String) -> Result<Self> {
        let read = |key, usual: i64| {
            options.value(key).map_or(Ok(Decimal(usual * ONE)), |value| Decimal::read(key, value))
        };
        let min = read("min", 0)?;
        let max = read("max", 100)?;
        let step = read("step", 1)?;

        if step.0 <= 0 {
            return Err(options::wrong("step", &step.value(), "0.000001 or more"));
        }

        if min > max {
            return Err(ErrorKind::InvalidArgs.of_option(
                "min",
                format!(
                    "is {} and max is {}; min must not be the greater",
                    min.value(),
                    max.value()
                ),
            ));
        }

        let snaps = options.value("snap").is_none() || options.flag("snap")?;
        Ok(Self { min, max, step, suffix, snaps })
    }

    pub(super) fn nearest_to_zero(&self) -> Decimal {
        self.clamp(Decimal(0))
    }

    pub(super) fn clamp(&self, number: Decimal) -> Decimal {
        number.clamp(self.min, self.max)
    }

    pub(super) fn steps(&self) -> i64 {
        (self.max.0 - self.min.0) / self.step.0
    }

    /// Goes `stride` steps in `direction`, or if it snaps, to the next multiple of those.
    pub(super) fn moved(&self, number: Decimal, direction: i64, stride: i64) -> Decimal {
        let length = stride * self.step.0;
        if !self.snaps {
            return self.clamp(Decimal(number.0 + direction * length));
        }

        let above_min = number.0 - self.min.0;
        let is_between = above_min % length != 0;
        let from = above_min / length + i64::from(is_between && direction < 0);
        self.clamp(Decimal(self.min.0 + (from + direction) * length))
    }

    pub(super) fn fraction(&self, number: Decimal) -> f64 {
        (number.0 - self.min.0) as f64 / (self.max.0 - self.min.0).max(1) as f64
    }

    /// Writes a number with as many decimals as its neighbours, so that its width stays the same.
    pub(super) fn spell(&self, number: Decimal) -> String {
        let decimals = number.decimals().max(self.step.decimals()).max(self.min.decimals());
        number.spell(decimals) + &self.suffix
    }
}
