"""The analytic engine: beams joined into networks. It knows no particular part.

Start at `solver`, the questions that any solver answers, and `engine`, which answers them. Throughout, u is a motion
and f a load, of six components each; C is a compliance and K a stiffness; and T is `geometry.rigid.rigid_transfer`.
"""
