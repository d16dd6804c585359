// Two Java projects: the library `pricing`, and the application `till`, which uses it and Guava.
import { applicationPlugin, Project } from 'slipway';
import { javaPlugin } from 'slipway/java';

export const shop = new Project({ name: 'shop', dir: import.meta.dirname });
const pricing = new Project({ name: 'pricing', parent: shop });
export const till = new Project({ name: 'till', parent: shop });

shop.subprojects((project) => {
  project.version = '1.0';
  const java = project.apply(javaPlugin);
  // Debian's libguava-java and junit4 fill this repository. Any other Maven repository does as well.
  java.repositories.maven(process.env.MAVEN_REPOSITORY ?? '/usr/share/maven-repo');
  java.dependencies.testImplementation('junit:junit:4.13.2');
});

till.apply(javaPlugin).dependencies.implementation(pricing, 'com.google.guava:guava:31.1-jre');
till.apply(applicationPlugin).mainClass = 'com.example.till.Till';
