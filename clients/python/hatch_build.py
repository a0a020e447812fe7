"""Adds the contract to the client's distributions. In the repository it lives outside this folder."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ContractHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        # An unpacked source distribution already has its copy.
        if not (root / "paysched").is_dir():
            build_data["force_include"][str(root.parents[1] / "protos" / "paysched")] = "paysched"
