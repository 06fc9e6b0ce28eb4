"""Why a file was not got."""

from railrisk.core.text import Text, say

CUT_OFF = say("The file arrives cut off or damaged.")
NO_DATA = say("The server sends something other than the data, such as an error page.")
NO_COPY = say("There is no copy on this machine, and none was requested.")


class DownloadError(Exception):
    """The reason, and what follows from it.

    `may_pass` says that another try could succeed, after `wait_s` if the server asks for it.
    `unreachable` holds for the whole host, `silent` says that the time ran out, and `gone` that
    the publisher no longer has the file.
    """

    def __init__(
        self,
        reason: Text,
        *,
        may_pass: bool = False,
        wait_s: float = 0,
        unreachable: bool = False,
        silent: bool = False,
        gone: bool = False,
    ) -> None:
        super().__init__(reason)
        self.reason, self.may_pass, self.wait_s = reason, may_pass, wait_s
        self.unreachable, self.silent, self.gone = unreachable, silent, gone
