"""A Windows shortcut, made by Windows itself. WScript.Shell would lose non-Latin letters."""

import ctypes
import sys
from ctypes import byref, c_int, c_void_p, c_wchar_p
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import UUID

_SHELL_LINK = UUID("00021401-0000-0000-c000-000000000046")
_I_SHELL_LINK_W = UUID("000214f9-0000-0000-c000-000000000046")
_I_PERSIST_FILE = UUID("0000010b-0000-0000-c000-000000000046")
_IN_THIS_PROCESS = 1
# Each method's place in its interface.
_QUERY_INTERFACE, _RELEASE, _SAVE = 0, 2, 6
_SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON_LOCATION, _SET_PATH = 9, 11, 17, 20


def link_bytes(program: Path, arguments: str, start_folder: Path, icon: Path) -> bytes:
    if sys.platform != "win32":
        raise OSError("Only Windows makes such a shortcut.")

    def call(interface: c_void_p, method: int, *values: Any) -> None:
        """A failure raises OSError."""
        prototype = ctypes.WINFUNCTYPE(ctypes.HRESULT, *map(type, values))
        prototype(method, "method")(interface, *values)

    ole, link, file = ctypes.OleDLL("ole32"), c_void_p(), c_void_p()
    ole.CoInitialize(None)
    try:
        ole.CoCreateInstance(
            _guid(_SHELL_LINK), None, _IN_THIS_PROCESS, _guid(_I_SHELL_LINK_W), byref(link)
        )
        call(link, _SET_PATH, c_wchar_p(str(program)))
        call(link, _SET_ARGUMENTS, c_wchar_p(arguments))
        call(link, _SET_WORKING_DIRECTORY, c_wchar_p(str(start_folder)))
        call(link, _SET_ICON_LOCATION, c_wchar_p(str(icon)), c_int(0))
        call(link, _QUERY_INTERFACE, _guid(_I_PERSIST_FILE), ctypes.pointer(file))
        with TemporaryDirectory(prefix="keelmark-") as scratch:
            saved = Path(scratch, "shortcut.lnk")
            call(file, _SAVE, c_wchar_p(str(saved)), c_int(0))
            return saved.read_bytes()
    finally:
        for interface in filter(None, (file, link)):
            call(interface, _RELEASE)
        ctypes.WinDLL("ole32").CoUninitialize()


def _guid(id: UUID) -> ctypes.c_char_p:
    return ctypes.c_char_p(id.bytes_le)
