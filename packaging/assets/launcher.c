/* Both Windows programs: runs launcher.py in the Python of the folder "runtime". Python runs in this very process,
   so that the task bar, the task manager and "Open with" show the app's own name and icon. */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

static int fail(void) {
    const wchar_t *text = L"Some files of Rational Studio are missing or damaged. Please install it again.";
    if (GetStdHandle(STD_ERROR_HANDLE))
        fwprintf(stderr, L"%ls\n", text);
    else
        MessageBoxW(NULL, text, L"Rational Studio", MB_ICONERROR);
    return 2;
}

int wmain(int argc, wchar_t **argv) {
    enum { LONGEST_PATH = 32768, ADDED = 3 };
    static wchar_t path[LONGEST_PATH + 64];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH))
        return fail();
    wcscpy(wcsrchr(path, L'\\'), L"\\runtime");
    SetDllDirectoryW(path); /* This also takes the current folder out of the search for libraries. */
    HMODULE python = LoadLibraryW(wcscat(path, L"\\" PYTHON_DLL));
    int (*run)(int, wchar_t **) = python ? (void *)GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **words = calloc(argc + ADDED + 1, sizeof *words);
    if (!run || !words)
        return fail();
    words[0] = argv[0];
    words[1] = L"-B";
    words[2] = L"-m";
    words[3] = L"launcher";
    for (int i = 1; i < argc; i++)
        words[i + ADDED] = argv[i];
    return run(argc + ADDED, words);
}
