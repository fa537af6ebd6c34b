"""The page of `lcdctl system`, drawn each second as people do it with luma.oled and psutil.

Its bytes go nowhere, so the cost of the bus is left out.
"""

import socket
import time

import psutil
from luma.core.interface.serial import noop
from luma.core.render import canvas
from luma.oled.device import ssd1306


def address() -> str:
    for name, entries in psutil.net_if_addrs().items():
        for entry in entries:
            if entry.family == socket.AF_INET and name != "lo":
                return str(entry.address)
    return "offline"


def temperature() -> str:
    sensors = psutil.sensors_temperatures().get("cpu_thermal")
    return f"{sensors[0].current:.0f}" if sensors else "--"


def main() -> None:
    device = ssd1306(noop())
    while True:
        percent = psutil.disk_usage("/").percent
        with canvas(device) as draw:
            draw.text((0, 0), socket.gethostname(), fill="white")
            draw.text((98, 0), time.strftime("%H:%M"), fill="white")
            draw.text((0, 12), address(), fill="white")
            draw.text((0, 24), f"Load {psutil.getloadavg()[0]:.2f}", fill="white")
            draw.text((98, 24), f"{temperature()}°C", fill="white")
            draw.text((0, 36), "Disk", fill="white")
            draw.rectangle((28, 38, 98, 46), outline="white")
            draw.rectangle((28, 38, 28 + int(0.7 * percent), 46), fill="white")
            draw.text((102, 36), f"{percent:.0f}%", fill="white")
        time.sleep(1)


if __name__ == "__main__":
    main()
