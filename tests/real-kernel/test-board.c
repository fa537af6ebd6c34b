/*
 * What a device tree would declare: an SPI bus for each of two panels, and a PWM chip.
 * Files in /sys/devices/platform/test-board show what the kernel has made of the daemon's calls.
 * It cannot be unloaded, and expects the guest to give up if it fails to load.
 */
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/spi/spi.h>
#include <linux/spi/spi_gpio.h>

#define BUSES 2
#define CHANNELS 3
#define INVERSED_CHANNEL 2

#define NAMED_LINE(name, role) GPIO_LOOKUP(name, U16_MAX, role, GPIO_ACTIVE_HIGH)

/* spi-gpio insists on a select, so it gets the line that leads nowhere. */
static struct gpiod_lookup_table uc1608_lines = {
	.dev_id = "spi_gpio.0",
	.table = { NAMED_LINE("uc3", "sck"), NAMED_LINE("uc6", "mosi"), NAMED_LINE("uc13", "cs"), {} },
};

static struct gpiod_lookup_table st7920_lines = {
	.dev_id = "spi_gpio.1",
	.table = { NAMED_LINE("st2", "sck"), NAMED_LINE("st1", "mosi"), NAMED_LINE("st13", "cs"), {} },
};

static struct spi_device *spidevs[BUSES];

static DEFINE_MUTEX(applied_lock);
static struct pwm_state applied[CHANNELS] = {
	/* Left running, as by a boot loader, with a duty cycle longer than the daemon's period. */
	[INVERSED_CHANNEL] = {
		.period = 5 * NSEC_PER_MSEC,
		.duty_cycle = 4 * NSEC_PER_MSEC,
		.polarity = PWM_POLARITY_INVERSED,
		.enabled = true,
	},
};

static int apply_channel(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	/* Like some real controllers, it has no choice of polarity. */
	if (state->polarity != applied[pwm->hwpwm].polarity)
		return -EINVAL;

	mutex_lock(&applied_lock);
	applied[pwm->hwpwm] = *state;
	mutex_unlock(&applied_lock);
	return 0;
}

static int read_channel(struct pwm_chip *chip, struct pwm_device *pwm, struct pwm_state *state)
{
	mutex_lock(&applied_lock);
	*state = applied[pwm->hwpwm];
	mutex_unlock(&applied_lock);
	return 0;
}

static const struct pwm_ops pwm_ops = {
	.apply = apply_channel,
	.get_state = read_channel,
	.owner = THIS_MODULE,
};

static struct pwm_chip pwm_chip = { .ops = &pwm_ops, .npwm = CHANNELS };

/* A line for each channel: period, duty cycle, polarity, and whether it runs. */
static ssize_t channels_show(struct device *board, struct device_attribute *attribute, char *text)
{
	int channel, length = 0;

	mutex_lock(&applied_lock);
	for (channel = 0; channel < CHANNELS; channel++) {
		const struct pwm_state *state = &applied[channel];
		const char *polarity = state->polarity == PWM_POLARITY_INVERSED ? "inversed" : "normal";
		const char *power = state->enabled ? "enabled" : "disabled";

		length += sysfs_emit_at(text, length, "%llu %llu %s %s\n",
					state->period, state->duty_cycle, polarity, power);
	}
	mutex_unlock(&applied_lock);
	return length;
}
static DEVICE_ATTR_RO(channels);

/* A line for each bus. The mode has all its flags, such as the order of bits. */
static ssize_t buses_show(struct device *board, struct device_attribute *attribute, char *text)
{
	int bus, length = 0;

	for (bus = 0; bus < BUSES; bus++)
		length += sysfs_emit_at(text, length, "mode %u, %u bits\n",
					spidevs[bus]->mode, spidevs[bus]->bits_per_word);
	return length;
}
static DEVICE_ATTR_RO(buses);

static struct attribute *board_attrs[] = { &dev_attr_channels.attr, &dev_attr_buses.attr, NULL };
static const struct attribute_group board_files = { .attrs = board_attrs };

static struct spi_controller *add_controller(int bus, struct gpiod_lookup_table *lines)
{
	const struct spi_gpio_platform_data selects = { .num_chipselect = 1 };
	struct platform_device *parent;
	struct device *controller;

	gpiod_add_lookup_table(lines);
	parent = platform_device_register_data(NULL, "spi_gpio", bus, &selects, sizeof(selects));
	if (IS_ERR(parent))
		return NULL;

	controller = device_find_any_child(&parent->dev);
	return controller ? container_of(controller, struct spi_controller, dev) : NULL;
}

static int add_bus(int bus, struct gpiod_lookup_table *lines)
{
	struct spi_controller *controller = add_controller(bus, lines);
	struct spi_device *device;

	if (!controller)
		return -ENODEV;

	device = spi_alloc_device(controller);
	if (!device)
		return -ENOMEM;

	/* spidev binds only to the chips that it lists. */
	strscpy(device->modalias, "dh2228fv", sizeof(device->modalias));
	/* Wrong for both panels, so that the daemon has to set them. */
	device->mode = SPI_MODE_3;
	device->bits_per_word = 16;

	spidevs[bus] = device;
	return spi_add_device(device);
}

static int __init add_board(void)
{
	struct platform_device *board;
	int error;

	error = add_bus(0, &uc1608_lines);
	if (error)
		return error;

	error = add_bus(1, &st7920_lines);
	if (error)
		return error;

	board = platform_device_register_simple("test-board", PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(board))
		return PTR_ERR(board);

	error = sysfs_create_group(&board->dev.kobj, &board_files);
	if (error)
		return error;

	pwm_chip.dev = &board->dev;
	return pwmchip_add(&pwm_chip);
}
module_init(add_board);

MODULE_DESCRIPTION("SPI buses and a PWM chip for the checks of lcdbus");
MODULE_LICENSE("Dual MIT/GPL");
