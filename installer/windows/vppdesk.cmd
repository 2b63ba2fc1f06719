@"%~dp0python\python.exe" -m vppdesk %*
