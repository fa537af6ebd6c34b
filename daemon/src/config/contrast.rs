//! `contrast-pwm`: a PWM channel and a filter in place of the potentiometer.

use lcdbus_driver::catalogue::Contrast;
use lcdbus_driver::wiring::{Backlight, Panel};
use lcdbus_files::{Result, Table};

use super::backlight::{USUAL_PWM_HERTZ, pwm_channel};
use super::pins::Pins;

pub(super) fn read(display: &Table, panel: &Panel, pins: &mut Pins) -> Result<Option<Backlight>> {
    let Contrast::OnPin { rises_with_voltage, .. } = panel.module.describe().contrast else {
        return Ok(None);
    };
    let Some(item) = display.get("contrast-pwm") else {
        let because = "a potentiometer sets this module's contrast, unless contrast-pwm is wired";
        display.forbid(&["contrast"], because)?;
        return Ok(None);
    };

    let (chip, channel) = pwm_channel(item, "pwmchip0/1")?;
    pins.buses.claim_contrast(item, &chip, channel)?;
    let active_low = !rises_with_voltage;
    Ok(Some(Backlight::Pwm { chip, channel, hertz: USUAL_PWM_HERTZ, active_low }))
}
