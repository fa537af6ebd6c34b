use lcdbus::blocking::Display;
use lcdbus::{Align, Area, RegionOptions};

fn main() -> Result<(), lcdbus::Error> {
    let lcd = Display::connect()?;
    lcd.set_text("line0", "Boiler")?;
    lcd.define_region("water", Area::new(10, 0, 6, 1), &RegionOptions::new().align(Align::Right))?;
    lcd.set_text("water", "61°C")?;
    lcd.flush()
}
