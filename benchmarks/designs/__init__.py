"""Every analysis against every study design: python -m benchmarks.designs FOLDER"""
