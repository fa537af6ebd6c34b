use super::*;
use crate::devices::Linux;

fn sysfs(files: &[(&str, &str)]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for (file, content) in files {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    root
}

#[test]
fn pwm_sets_period_duty_cycle_and_enable() {
    for (active_low, duty_cycle) in [(false, 250_000), (true, 750_000)] {
        let root = sysfs(&[("pwm/pwmchip0/pwm1/duty_cycle", "5000000\n")]);
        let wiring =
            Backlight::Pwm { chip: "pwmchip0".to_owned(), channel: 1, hertz: 1000, active_low };
        open(&Linux::new("main"), root.path(), &wiring, 25).unwrap();
        let written = PWM_FILES
            .map(|file| read_number(&root.path().join("pwm/pwmchip0/pwm1").join(file)).unwrap());
        assert_eq!(written, [1_000_000, duty_cycle, 1]);
    }
}

#[test]
fn a_class_device_is_scaled_and_any_level_above_zero_is_lit() {
    for class in ["backlight", "leds"] {
        let root = sysfs(&[(&format!("{class}/lcd/max_brightness"), "7\n")]);
        let mut lamp =
            open(&Linux::new("main"), root.path(), &Backlight::Device("lcd".to_owned()), 0)
                .unwrap();
        for (level, brightness) in [(0, 0), (1, 1), (50, 4), (100, 7)] {
            lamp.set(level).unwrap();
            assert_eq!(
                read_number(&root.path().join(class).join("lcd/brightness")).unwrap(),
                brightness
            );
        }
    }
}

fn pwm(chip: &str) -> Backlight {
    Backlight::Pwm { chip: chip.to_owned(), channel: 2, hertz: 1000, active_low: false }
}

#[test]
fn a_pwm_that_starts_inversed_gives_the_same_light() {
    let root = sysfs(&[
        ("pwm/pwmchip0/pwm2/duty_cycle", "0\n"),
        ("pwm/pwmchip0/pwm2/polarity", "inversed\n"),
    ]);
    open(&Linux::new("main"), root.path(), &pwm("pwmchip0"), 25).unwrap();
    assert_eq!(read_number(&root.path().join("pwm/pwmchip0/pwm2/duty_cycle")).unwrap(), 750_000);
}

#[test]
fn a_pwm_chip_is_found_by_its_device_and_a_wrong_one_lists_them() {
    let root = sysfs(&[("pwm/pwmchip2/pwm2/duty_cycle", "0\n")]);
    let chip = root.path().join("pwm/pwmchip2");
    std::os::unix::fs::symlink("../../../1f00098000.pwm", chip.join("device")).unwrap();
    open(&Linux::new("main"), root.path(), &pwm("1f00098000.pwm"), 25).unwrap();
    assert_eq!(read_number(&chip.join("pwm2/duty_cycle")).unwrap(), 250_000);
    let error = open(&Linux::new("main"), root.path(), &pwm("pwmchip0"), 25).err().unwrap();
    assert!(error.to_string().contains("which has pwmchip2 (1f00098000.pwm)"), "{error}");
}

#[test]
fn a_channel_that_the_chip_lacks_is_named_and_not_exported() {
    let root = sysfs(&[("pwm/pwmchip0/npwm", "2\n")]);
    let error = open(&Linux::new("main"), root.path(), &pwm("pwmchip0"), 25).err().unwrap();
    assert!(error.to_string().contains("the last channel of that chip is 1"), "{error}");
    assert!(!root.path().join("pwm/pwmchip0/export").exists());
}

#[test]
fn a_backlight_device_that_is_powered_down_is_powered_up() {
    let root = sysfs(&[("backlight/lcd/max_brightness", "7\n"), ("backlight/lcd/bl_power", "4\n")]);
    open(&Linux::new("main"), root.path(), &Backlight::Device("lcd".to_owned()), 50).unwrap();
    assert_eq!(read_number(&root.path().join("backlight/lcd/bl_power")).unwrap(), 0);
}

#[test]
fn a_missing_device_is_named() {
    let error =
        open(&Linux::new("main"), sysfs(&[]).path(), &Backlight::Device("lcd".to_owned()), 0)
            .err()
            .unwrap();
    assert_eq!(
        error.to_string(),
        "cannot use the backlight \"lcd\": entity not found; choose one of those in /sys/class/backlight and /sys/class/leds"
    );
}
