// Loads and unloads the library as a plug-in host does, and counts the thread keys that are lost.
#include <dlfcn.h>
#include <limits.h>
#include <opsquares.h>
#include <pthread.h>
#include <stdio.h>

static int free_keys(void) {
    static pthread_key_t keys[PTHREAD_KEYS_MAX];
    int count = 0;
    while (count < PTHREAD_KEYS_MAX && pthread_key_create(&keys[count], NULL) == 0) count++;
    for (int key = 0; key < count; key++) pthread_key_delete(keys[key]);
    return count;
}

static int go_on(double progress, void *user) {
    (void)progress, (void)user;
    return 0;
}

int main(int count, char **arguments) {
    int before = free_keys();
    for (int load = 0; load < 1100; load++) {
        void *library = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
        if (!library) return 1;
        __typeof__(opsq_monitor_with_poll) *make = dlsym(library, "opsq_monitor_with_poll");
        __typeof__(opsq_monitor_free) *release = dlsym(library, "opsq_monitor_free");
        opsq_monitor *monitor;
        if (make(go_on, NULL, &monitor) != OPSQ_OK) return 2;
        release(monitor);
        dlclose(library);
    }
    printf("%d keys lost\n", before - free_keys());
    return 0;
}
