defaults:
  - file
  - _self_

_target_: plastica.io.file_model.RewiredFileModel
