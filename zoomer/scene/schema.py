"""The JSON Schema of scenes, with which editors complete and check them.

It is made from the table in `keys`. After a change there, `python -m zoomer.scene.schema` renews the file.
"""

import json
from pathlib import Path

from zoomer.common.files import write_bytes
from zoomer.scene import keys, limits
from zoomer.scene.mappings import mapping_schema

SCHEMA_FILE = Path(__file__).with_name("scene.schema.json")


def schema_text() -> str:
    sections = {
        name: mapping_schema(keys.properties(table)) | {"type": ["object", "null"]}
        for name, table in keys.SECTIONS.items()
    }
    keyframes = {
        "description": "The views that the camera passes through. One alone is a still.",
        "type": "array",
        "minItems": 1,
        "maxItems": limits.MOST_KEYFRAMES,
        "items": mapping_schema(keys.properties(keys.KEYFRAME)),
    }
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "zoomer scene",
        **mapping_schema(keys.properties(keys.TOP) | sections | {"keyframes": keyframes}),
        "required": ["keyframes"],
    }
    return json.dumps(schema, indent=1) + "\n"


if __name__ == "__main__":
    write_bytes(SCHEMA_FILE, schema_text().encode())
