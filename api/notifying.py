"""Telling a webhook or a mail server of a first crack, a trip and the end.

Sending has a thread of its own, and no failure of it reaches the test.
"""

import json
import os
import queue
import smtplib
import socket
import ssl
import threading
import urllib.request
from email.message import EmailMessage
from email.utils import formatdate

from api.document import Document
from rig import Entry, Plan
from rig.notify import Mail
from rig.progress import Progress

TIMEOUT_S = 5


class Notifier:
    def __init__(self, plan: Plan, simulated: bool) -> None:
        self._plan = plan
        self._simulated = simulated
        self._progress = Progress()
        self._cracked = False
        self._failures: list[str] = []
        self._waiting: queue.SimpleQueue[Document | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._send_all, daemon=True)

    def recall(self, entry: Entry) -> None:
        self._progress.apply(entry)
        if entry.kind == "reading" and entry.data["length_mm"] and entry.data["confirmed"]:
            self._cracked = True

    def follow(self, entry: Entry) -> None:
        was_cracked, data = self._cracked, entry.data
        self.recall(entry)
        if self._cracked and not was_cracked:
            self._tell("first_crack", f"A crack of {data['length_mm']:.2f} mm was found.")
        elif entry.kind == "paused" and data["reason"] != "operator":
            self._tell("pause", f"The test is paused. {data['message']}")
        elif entry.kind == "ended":
            self._tell("trip" if data["state"] == "faulted" else "end", data["message"])

    def finish(self) -> list[str]:
        """Wait a little for what is still unsent, and return what went wrong."""
        self._waiting.put(None)
        if self._thread.is_alive():
            self._thread.join(3 * TIMEOUT_S)
        unsent = ["A notification was still unsent when the test ended."] * self._thread.is_alive()
        return self._failures + unsent

    def _tell(self, event: str, message: str) -> None:
        specimen, cycles = self._plan.specimen.id, self._progress.cycles_so_far
        name = specimen + " (simulated)" * self._simulated
        self._waiting.put(
            {
                "event": event,
                "specimen": specimen,
                "simulated": self._simulated,
                "cycles": cycles,
                "text": f"{name}, at {cycles:,} cycles: {message}",
            }
        )
        if self._thread.ident is None:
            self._thread.start()

    def _send_all(self) -> None:
        notify = self._plan.notify
        while notice := self._waiting.get():
            for way in filter(lambda way: getattr(notify, way), ("webhook", "mail")):
                try:
                    if way == "webhook":
                        _post(notify.webhook or "", notice)
                    elif notify.mail:
                        _mail(notify.mail, notice)
                except Exception as error:
                    event = notice["event"].replace("_", " ")
                    self._failures.append(f"The {way} notice of the {event} failed: {error}.")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A notice goes to the address in the plan, and nowhere else."""

    def redirect_request(self, *arguments: object, **options: object) -> None:
        return None


def _post(url: str, notice: Document) -> None:
    headers = {"Content-Type": "application/json"}
    request = urllib.request.Request(url, json.dumps(notice).encode("utf-8"), headers)
    urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_S).close()


def _mail(mail: Mail, notice: Document) -> None:
    message = EmailMessage()
    subject = f"Beachmark: {notice['specimen']}: {notice['event'].replace('_', ' ')}"
    message["Subject"] = " ".join(subject.split())
    message["From"], message["To"], message["Date"] = mail.sender, ", ".join(mail.to), formatdate()
    message.set_content(notice["text"])
    context = ssl.create_default_context()
    with (
        smtplib.SMTP_SSL(
            mail.server, mail.port, socket.gethostname(), timeout=TIMEOUT_S, context=context
        )
        if mail.security == "tls"
        else smtplib.SMTP(mail.server, mail.port, socket.gethostname(), timeout=TIMEOUT_S)
    ) as server:
        if mail.security == "starttls":
            server.starttls(context=context)
        if mail.user:
            server.login(mail.user, os.environ.get(mail.password_env, ""))
        server.send_message(message)
