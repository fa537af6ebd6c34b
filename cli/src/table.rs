//! Prints rows in columns.

use std::io::{self, Write, stdout};

pub fn print<const N: usize>(
    heading: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let table: Vec<_> = std::iter::once(heading.map(str::to_owned)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|field| {
        table.iter().map(|row| row[field].chars().count()).max().unwrap_or(0)
    });
    for row in &table {
        let fields: Vec<String> =
            row.iter().zip(widths).map(|(field, width)| format!("{field:width$}")).collect();
        writeln!(stdout(), "{}", fields.join("  ").trim_end())?;
    }
    Ok(())
}
