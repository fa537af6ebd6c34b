/* Preloaded, this answers GPIO calls as a kernel built without CONFIG_GPIO_CDEV_V1 does. */
#include <errno.h>
#include <linux/gpio.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, void *argument)
{
	if (request == GPIO_GET_LINEINFO_IOCTL || request == GPIO_GET_LINEHANDLE_IOCTL ||
	    request == GPIO_GET_LINEEVENT_IOCTL) {
		errno = EINVAL;
		return -1;
	}
	return syscall(SYS_ioctl, fd, request, argument);
}
