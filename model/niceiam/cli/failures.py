"""Where the log of a failure goes."""

from pathlib import Path


def keep_log(path: Path, text: str) -> str:
    """Save a failure's log, and return the line that says where it is."""
    if not text:
        return ""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", errors="replace")
    except OSError as fault:
        return f"\nThe log could not be saved as {path} ({fault.strerror}). It reads:\n{text}"
    return f"\nThe log is in {path}"
