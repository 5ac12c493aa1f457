"""The ports and VISA resources on this PC. Nothing is sent, and the network is not searched."""

import warnings

from serial.tools.list_ports import comports


def serial_ports() -> list[dict[str, str]]:
    return [{"url": f"serial://{port.device}", "name": port.description} for port in comports()]


def visa_resources() -> list[dict[str, str]]:
    import pyvisa
    from pyvisa.constants import InterfaceType
    from pyvisa_py.sessions import Session

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        manager = pyvisa.ResourceManager()
        if str(manager.visalib.library_path) != "py":
            names = list(manager.list_resources("(GPIB|USB|ASRL)?*::INSTR"))
        else:
            # Its own listing would broadcast on every network that the PC is on.
            local = (InterfaceType.gpib, InterfaceType.usb, InterfaceType.asrl)
            names = [
                name
                for (interface, _), session in Session.iter_valid_session_classes()
                if interface in local
                for name in session.list_resources()
            ]
    return [{"url": f"visa://{name}", "name": str(manager.visalib.library_path)} for name in names]
