"""The analytic engine: beams joined into networks. It knows no particular part."""
