"""Rig URLs."""

from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

from rig.errors import SetupError

_FORMS = "sim:, serial:///dev/ttyUSB0?baud=9600, serial://COM3, tcp://HOST:PORT or visa://RESOURCE"
_TERMINATORS = {"lf": "\n", "crlf": "\r\n", "cr": "\r", "none": ""}
_CHOICES = {
    "bits": ("7", "8"),
    "parity": ("none", "even", "odd"),
    "stop": ("1", "2"),
    "flow": ("none", "rtscts", "xonxoff"),
    "terminator": tuple(_TERMINATORS),
}
_OPTIONS = {
    "sim": (),
    "serial": ("baud", *_CHOICES),
    "tcp": ("terminator",),
    "visa": ("terminator", "backend"),
}


@dataclass(frozen=True)
class Address:
    url: str
    scheme: str
    target: str
    options: dict[str, str]

    def terminator(self, default: str) -> str:
        return _TERMINATORS.get(self.options.get("terminator", ""), default)

    @property
    def host_and_port(self) -> tuple[str, int]:
        parts = urlsplit(f"//{self.target}")
        if not parts.hostname or not parts.port:
            raise ValueError("it needs a host and a port")
        return parts.hostname, parts.port


def parse_address(url: str) -> Address:
    head, _, query = url.strip().partition("?")
    scheme, colon, target = head.partition(":")
    address = Address(
        url.strip(),
        scheme.lower(),
        target.removeprefix("//").rstrip("/"),
        {key.lower(): value.lower() for key, value in parse_qsl(query, keep_blank_values=True)},
    )
    try:
        if not colon or address.scheme not in _OPTIONS:
            raise ValueError(f"it must look like {_FORMS}")
        _check(address)
    except ValueError as error:
        raise SetupError(f"{url!r} is not a rig URL: {error}") from None
    return address


def _check(address: Address) -> None:
    if bool(address.target) == (address.scheme == "sim"):
        raise ValueError(f"it must look like {_FORMS}")
    if address.scheme == "tcp":
        address.host_and_port[0].encode("idna")
    for key, value in address.options.items():
        if key not in _OPTIONS[address.scheme]:
            known = ", ".join(_OPTIONS[address.scheme]) or "none"
            raise ValueError(f"{key} is not one of its options ({known})")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise ValueError(f"{key} must be one of {', '.join(_CHOICES[key])}")
        if key == "baud" and not (value.isdecimal() and 0 < int(value) <= 10_000_000):
            raise ValueError("baud must be a whole number, such as 9600")
        if key == "backend" and value not in ("py", "ivi"):
            raise ValueError("backend must be py or ivi")
    if address.scheme != "visa" and not address.terminator("\n"):
        raise ValueError("only a VISA bus can end a message without a terminator")
